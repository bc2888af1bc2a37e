#include "cli/report/output.hpp"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "core/parameters/words.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/file_error.hpp"

namespace ffdn {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& file, int error) {
    throw FileError(file, "can't write it: " + std::generic_category().message(error));
}

}  // namespace

void ReportOptions::declare(std::vector<Option>& options, const std::string& plot_help) {
    options.push_back({"--json", "", "Print JSON instead of tables", &json});
    options.push_back({"--plot", "FILE.svg", plot_help, &plot_file});
}

void ReportOptions::check(const std::string& input) const {
    if (!plot_file.empty() && !lower_case(plot_file).ends_with(".svg")) {
        throw std::invalid_argument("--plot draws SVG, so its file's name must end in .svg, not " +
                                    in_quotes(fs::path(plot_file).filename().string()));
    }
    check_destination(plot_file, input);
}

void check_destination(const std::string& file, const std::string& input) {
    if (file.empty()) return;
    std::error_code ignored;
    if (fs::equivalent(file, input, ignored)) {
        throw std::invalid_argument(file + " is the input; choose another name for the output");
    }
    check_writable(file);
}

void write_report_file(const std::string& file, std::string_view text) {
    std::error_code ignored;
    const fs::file_status status = fs::symlink_status(file, ignored);
    if (!fs::exists(status) || fs::is_regular_file(status)) return replace_file(file, text);
    std::ofstream stream(file, std::ios::binary);
    if (!(stream << text << std::flush)) fail(file, errno);
}

}  // namespace ffdn
