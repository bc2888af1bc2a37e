// Reverberates a click, and prints the loudest sample of the tail's second half second.
#include <algorithm>
#include <array>
#include <iostream>
#include <vector>

#include <ffdn/reverb.hpp>

int main() {
    std::vector<float> sound(48000);
    sound[0] = 1;
    ffdn::Reverb reverb(48000, 1, 1);
    reverb.set("decay", 3.5);
    const std::array channels{sound.data()};
    reverb.render(channels.data(), channels.data(), sound.size());
    std::cout << *std::max_element(sound.begin() + 24000, sound.end()) << '\n';
}
