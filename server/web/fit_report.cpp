#include "server/web/fit_report.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "core/analysis/fit/fit.hpp"
#include "core/parameters/text.hpp"
#include "server/settings/preset_file.hpp"

namespace ffdn {
namespace {

using Report = nlohmann::ordered_json;

Report number_in_report(double number) {
    return std::isfinite(number) ? Report(rounded(number, 4)) : Report();
}

Report report_of(const std::vector<double>& numbers) {
    Report list = Report::array();
    for (const double number : numbers) list.push_back(number_in_report(number));
    return list;
}

Report report_of(const RoomFigures& figures) {
    return {{"t30_s", number_in_report(figures.t30.value)},
            {"edt_s", number_in_report(figures.edt.value)},
            {"c80_db", number_in_report(figures.c80_db.value)},
            {"level_db", number_in_report(figures.level_db.value)},
            {"coherence", number_in_report(figures.coherence.value)}};
}

Report report_of(const FitErrors& errors) {
    return {{"t30_percent", number_in_report(errors.t30_percent.value)},
            {"edt_percent", number_in_report(errors.edt_percent.value)},
            {"c80_db", number_in_report(errors.c80_db.value)},
            {"level_db", number_in_report(errors.level_db.value)},
            {"coherence", number_in_report(errors.coherence.value)},
            {"density_rms", number_in_report(errors.density_rms.value)}};
}

Report report_of(const RoomCurves& curves) {
    return {{"decay_step_s", curves.decay_step_seconds},
            {"decay_db", report_of(curves.decay_db)},
            {"density_step_s", curves.echo_density.step_seconds},
            {"density", report_of(curves.echo_density.density)}};
}

}  // namespace

std::string fit_report_json(const RoomFit& fit, const std::string& room_name) {
    Report octaves = Report::array();
    for (const OctaveMatch& octave : fit.octaves) {
        octaves.push_back({{"centre_hz", octave.centre_hz},
                           {"room", report_of(octave.room)},
                           {"result", report_of(octave.result)}});
    }
    const Preset preset{.settings = fit.settings, .description = "Fitted to " + room_name};
    const Report report{
        {"verdict",
         {{"match", fit.verdict.off.empty()},
          {"off", fit.verdict.off},
          {"text", fit.verdict.text}}},
        {"errors", report_of(fit.errors)},
        {"notes", fit.notes},
        {"octaves", octaves},
        {"curves", {{"room", report_of(fit.room)}, {"result", report_of(fit.result)}}},
        {"preset", preset_text(preset)}};
    return report.dump(-1, ' ', false, Report::error_handler_t::replace) + '\n';
}

std::string fit_progress_json(bool is_busy, double done) {
    const Report report{{"busy", is_busy}, {"progress", number_in_report(is_busy ? done : 0)}};
    return report.dump() + '\n';
}

}  // namespace ffdn
