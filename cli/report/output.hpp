// The options by which every analysis chooses its output, and the files that they name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/command.hpp"

namespace ffdn {

struct ReportOptions {
    bool json = false;
    std::string plot_file;

    /// Adds --json and --plot.
    void declare(std::vector<Option>& options, const std::string& plot_help);

    /// Call it before the work starts. `input` is the file being analysed, if any.
    void check(const std::string& input = {}) const;
};

/// Throws unless `file` could be written without destroying `input`. An empty name passes.
void check_destination(const std::string& file, const std::string& input);

/// A plain file is replaced whole or not at all. A link, pipe or device is written through.
void write_report_file(const std::string& file, std::string_view text);

}  // namespace ffdn
