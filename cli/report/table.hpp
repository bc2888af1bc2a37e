// Text in aligned columns, and the numbers that go in them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/analysis/response/response.hpp"

namespace ffdn {

using Row = std::vector<std::string>;

/// Prints on standard output. The first `text_columns` align left, and the rest right.
void print_table(const std::vector<Row>& rows, std::size_t text_columns = 1);

/// Prints a heading, and under it names with their values.
void print_section(std::string_view heading, const std::vector<Row>& rows);

/// With this many decimals. NaN is a dash.
std::string fixed(double value, int decimals);

/// With this many significant digits.
std::string significant(double value, int digits = 3);

/// 0.123 is "12.3%".
std::string percent(double fraction);

/// The value times `scale`, with its unit; or why there is none.
std::string describe(const Figure& figure, int decimals, std::string_view unit = {},
                     double scale = 1);

/// "1 pole", "2 poles".
std::string count_of(std::size_t count, const std::string& noun);

}  // namespace ffdn
