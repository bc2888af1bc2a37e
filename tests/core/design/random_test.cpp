#include "core/matrices/random.hpp"

#include <set>

#include "tests/support/catch.hpp"

using ffdn::Random;

TEST_CASE("a seed gives the numbers that the C++ standard lays down") {
    Random random(5489);
    for (int draw = 1; draw < 10000; ++draw) random.uniform();
    CHECK(random.uniform() == static_cast<double>(9981545732273789042ULL >> 11U) * 0x1p-53);
}

TEST_CASE("streams of one seed differ") { CHECK(Random(1, 0).uniform() != Random(1, 1).uniform()); }

TEST_CASE("integers reach both ends of their range and no further") {
    Random random(1);
    std::set<int> seen;
    for (int draw = 0; draw < 200; ++draw) seen.insert(random.integer(-1, 2));
    CHECK(seen == std::set<int>{-1, 0, 1, 2});
}
