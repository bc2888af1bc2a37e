#include "core/analysis/modes/residues.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ffdn {
namespace {

constexpr double same_pole = 1e-9;

/// The modes are sorted by their real parts, which bound the search.
Cluster cluster_around(std::span<const Mode> modes, std::size_t centre, std::vector<bool>& taken) {
    const Complex pole = modes[centre].pole;
    // Long delays make the transfer function change quickly even where it has no pole.
    Cluster cluster{{}, std::abs(pole) * std::min(1.0, 10 / static_cast<double>(modes.size()))};
    const auto visit = [&](std::size_t index) {
        const Complex offset = modes[index].pole - pole;
        const double distance = std::sqrt(std::norm(offset));
        if (distance > same_pole) {
            cluster.gap = std::min(cluster.gap, distance);
        } else if (!taken[index]) {
            taken[index] = true;
            cluster.members.push_back(index);
        }
        return std::abs(offset.real()) <= cluster.gap;
    };
    for (std::size_t index = centre; index < modes.size() && visit(index);) ++index;
    for (std::size_t index = centre; index > 0 && visit(index - 1);) --index;
    return cluster;
}

/// The trapezoid rule's error is (radius / gap)^points, while rounding error grows as the radius
/// shrinks. So only a pole with close company needs a wide circle with many points.
Complex residue_at(Complex pole, const Cluster& cluster,
                   const std::function<Complex(Complex)>& transfer) {
    const bool crowded = cluster.members.size() > 1 || cluster.gap < 1e-6;
    const int points = crowded ? 20 : 3;
    const double radius = cluster.gap / (crowded ? 4 : 1000);
    Complex sum = 0;
    for (int point = 0; point < points; ++point) {
        const Complex z = pole + std::polar(radius, 2 * std::numbers::pi * point / points);
        sum += transfer(z) * (z - pole) / z;
    }
    return sum / static_cast<double>(points);
}

}  // namespace

std::vector<Cluster> merge_repeated_poles(std::vector<Mode>& modes) {
    std::ranges::sort(modes, {}, [](const Mode& mode) { return mode.pole.real(); });
    std::vector<Cluster> clusters;
    std::vector<bool> taken(modes.size());
    for (std::size_t index = 0; index < modes.size(); ++index) {
        if (!taken[index]) clusters.push_back(cluster_around(modes, index, taken));
    }
    for (const Cluster& cluster : clusters) {
        if (cluster.members.size() == 1) continue;
        Complex mean = 0;
        for (const std::size_t index : cluster.members) mean += modes[index].pole;
        mean /= static_cast<double>(cluster.members.size());
        if (std::abs(mean.imag()) < same_pole / 2) mean.imag(0);
        for (const std::size_t index : cluster.members) {
            modes[index].pole = mean;
            modes[index].multiplicity = cluster.members.size();
        }
    }
    return clusters;
}

void find_residues(std::span<Mode> modes, std::span<const Cluster> clusters,
                   const std::function<Complex(Complex)>& transfer, const Progress& progress) {
    const auto integrate = [&](std::size_t begin, std::size_t end) {
        for (const Cluster& cluster : clusters.subspan(begin, end - begin)) {
            const Complex share = residue_at(modes[cluster.members[0]].pole, cluster, transfer) /
                                  static_cast<double>(cluster.members.size());
            for (const std::size_t index : cluster.members) modes[index].residue = share;
        }
    };
    parallel_for(clusters.size(), 256, integrate, progress);
}

}  // namespace ffdn
