#include "cli/report/table.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <sstream>

namespace ffdn {

void print_table(const std::vector<Row>& rows, std::size_t text_columns) {
    std::vector<std::size_t> widths;
    for (const Row& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], row[column].size());
        }
    }
    for (const Row& row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - row[column].size(), ' ');
            line += "  ";
            line += column < text_columns ? row[column] + padding : padding + row[column];
        }
        std::cout << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
    }
}

void print_section(std::string_view heading, const std::vector<Row>& rows) {
    std::cout << heading << '\n';
    print_table(rows, 2);
    std::cout << '\n';
}

std::string fixed(double value, int decimals) {
    if (std::isnan(value)) return "-";
    // What rounds to nothing has no sign.
    if (std::abs(value) < 0.5 * std::pow(10, -decimals)) value = 0;
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

std::string significant(double value, int digits) {
    if (std::isnan(value)) return "-";
    std::ostringstream text;
    text << std::setprecision(digits) << value;
    return text.str();
}

std::string percent(double fraction) {
    return std::isnan(fraction) ? "-" : fixed(100 * fraction, 1) + "%";
}

std::string describe(const Figure& figure, int decimals, std::string_view unit, double scale) {
    if (!figure.measured()) return "not measured: " + std::string(figure.why_missing);
    return fixed(figure.value * scale, decimals) + (unit.empty() ? "" : " ") + std::string(unit);
}

std::string count_of(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace ffdn
