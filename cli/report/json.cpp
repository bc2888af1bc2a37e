#include "cli/report/json.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <string>

#include <nlohmann/json.hpp>

namespace ffdn {
namespace {

/// It writes NaN and infinity as null.
using Json = nlohmann::ordered_json;

void print(const Json& document) { std::cout << document.dump(2) << '\n'; }

template <class Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

Json json_of(const OperationCount& count) {
    return {{"additions", count.additions},
            {"multiplications", count.multiplications},
            {"delay_accesses", count.delay_accesses}};
}

Json json_of(const Spread& spread, double scale = 1) {
    if (std::isnan(spread.median)) return {};
    return {{"least", scale * spread.least},
            {"lower_quartile", scale * spread.lower_quartile},
            {"median", scale * spread.median},
            {"upper_quartile", scale * spread.upper_quartile},
            {"most", scale * spread.most}};
}

Json json_of(const GroupDelay& delay) {
    Json rows = Json::array();
    const std::size_t lines = delay.left.size();
    for (std::size_t row = 0; row < lines; ++row) {
        const auto values = delay.matrix.values().subspan(row * lines, lines);
        rows.push_back(std::vector<double>(values.begin(), values.end()));
    }
    return {{"matrix", rows},
            {"left", delay.left},
            {"right", delay.right},
            {"mean_error", delay.mean_error},
            {"largest_error", delay.largest_error}};
}

Json json_of(const ModalBand& band) {
    return {{"low_hz", band.low_hz},
            {"high_hz", band.high_hz},
            {"poles", band.poles},
            {"t60_s", json_of(band.t60_seconds)},
            {"error_percent", json_of(band.error, 100)}};
}

struct NamedFigure {
    const char* key;
    Figure figure;
    double scale = 1;
};

/// A figure that is missing is null, and `not_measured` has the reason under the same key.
void add_figures(Json& object, std::initializer_list<NamedFigure> figures) {
    Json reasons = Json::object();
    for (const auto& [key, figure, scale] : figures) {
        object[key] = figure.value * scale;
        if (!figure.measured()) reasons[key] = figure.why_missing;
    }
    object["not_measured"] = reasons;
}

Json json_of(const RoomFigures& figures) {
    Json object;
    add_figures(object, {{"t30_s", figures.t30},
                         {"edt_s", figures.edt},
                         {"c80_db", figures.c80_db},
                         {"level_db", figures.level_db},
                         {"coherence", figures.coherence}});
    return object;
}

Json json_of(const RoomCurves& curves) {
    return {{"decay_step_s", curves.decay_step_seconds},
            {"decay_db", curves.decay_db},
            {"density_step_s", curves.echo_density.step_seconds},
            {"density", curves.echo_density.density}};
}

Json study_document(const char* name, const StudyPlan& plan) {
    return {{"study", name}, {"trials", plan.trials}, {"seed", plan.seed}};
}

}  // namespace

void print_json(const Network& network, const Inspection& inspection,
                std::span<const Echo> echoes) {
    Json document{
        {"sample_rate", network.sample_rate},
        {"lines", network.lines()},
        {"paraunitarity_error", inspection.paraunitarity_error},
        {"paraunitary", inspection.paraunitary()},
        {"mcmillan_degree",
         inspection.paraunitary() ? Json(inspection.determinant_degree) : Json()},
        {"determinant_degree", inspection.determinant_degree},
        {"inner_delay_sum", or_null(inspection.inner_delay_sum)},
        {"main_delay_sum", inspection.main_delay_sum},
        {"system_order", inspection.system_order()},
        {"attenuation_filter_order", inspection.attenuation_filter_order},
        {"recursive", inspection.recursive},
        {"filter_length", inspection.filters.taps.size()},
        {"fewest_pulses", inspection.fewest_pulses},
        {"most_pulses", inspection.most_pulses},
        {"density", inspection.density},
        {"operations", json_of(inspection.operations)},
        {"operations_with_attenuation", json_of(inspection.operations_with_attenuation)},
        {"group_delay", json_of(inspection.group_delay)},
    };
    for (const Echo& echo : echoes) {
        document["echo_path"].push_back({{"line", echo.line + 1},
                                         {"start", echo.start},
                                         {"length", echo.samples.size()},
                                         {"pulses", count_pulses(echo.samples)},
                                         {"peak", echo.peak()}});
    }
    print(document);
}

void print_json(const Network& network, const ModalDecomposition& decomposition,
                const ModeSummary& summary, double resynthesis_error) {
    Json document{
        {"sample_rate", network.sample_rate},
        {"poles", decomposition.modes.size()},
        {"unconverged", summary.unconverged},
        {"repeated", summary.repeated},
        {"from_filters", summary.from_filters},
        {"lossless", summary.lossless},
        {"growing", summary.growing},
        {"off_target", or_null(summary.off_target)},
        {"first_sample", decomposition.first_sample},
        {"resynthesis_error", resynthesis_error},
        {"t60_s", json_of(summary.whole.t60_seconds)},
        {"error_percent", json_of(summary.whole.error, 100)},
    };
    for (const ModalBand& band : summary.octaves) document["bands"].push_back(json_of(band));
    print(document);
}

void print_json(const Response& response, const ResponseAnalysis& analysis) {
    const SoundFigures& sound = analysis.sound;
    Json document{{"sample_rate", response.sample_rate},
                  {"channels", response.channels.size()},
                  {"frames", response.frames()},
                  {"onset_ms", 1000 * sound.first_arrival_seconds}};
    add_figures(document, {{"noise_floor_db", sound.noise_db},
                           {"noise_from_s", sound.noise_seconds},
                           {"t30_s", analysis.broadband.t30},
                           {"t20_s", analysis.broadband.t20},
                           {"edt_s", analysis.broadband.edt},
                           {"c50_db", analysis.broadband.clarity.c50_db},
                           {"c80_db", analysis.broadband.clarity.c80_db},
                           {"centre_time_ms", analysis.broadband.clarity.centre_seconds, 1000},
                           {"mixing_ms", sound.mixing_seconds, 1000},
                           {"fitted_mixing_ms", analysis.fitted_mixing_seconds, 1000},
                           {"late_density", sound.late_density},
                           {"colouration_db", sound.texture.colouration_db},
                           {"flutter", sound.texture.flutter},
                           {"flutter_lag_ms", sound.texture.flutter_lag_seconds, 1000},
                           {"envelope_db", sound.envelope_db},
                           {"correlation", sound.correlation},
                           {"balance_db", analysis.balance_db},
                           {"mono_loss_db", analysis.mono_loss_db}});
    for (const OctaveFigures& octave : analysis.octaves) {
        Json band{{"centre_hz", octave.centre_hz}};
        add_figures(band, {{"t30_s", octave.decay.t30},
                           {"t20_s", octave.decay.t20},
                           {"edt_s", octave.decay.edt},
                           {"c50_db", octave.decay.clarity.c50_db},
                           {"c80_db", octave.decay.clarity.c80_db},
                           {"centre_time_ms", octave.decay.clarity.centre_seconds, 1000},
                           {"level_db", octave.level_db},
                           {"mono_sum_db", octave.mono_sum_db}});
        document["octaves"].push_back(band);
    }
    document["warnings"] = analysis.warnings;
    document["curves"] = {{"step_s", analysis.sorted.step_seconds},
                          {"abel_huang", analysis.abel_huang.density},
                          {"sorted_density", analysis.sorted.density},
                          {"decay_db", analysis.decay_curve_db}};
    print(document);
}

void print_json(const RoomFit& fit) {
    const Settings& settings = fit.settings;
    Json document{{"settings",
                   {{"decay", settings.decay_seconds},
                    {"size", settings.size_metres},
                    {"spread", settings.spread_ms},
                    {"lines", settings.lines},
                    {"stages", settings.stages},
                    {"late_delay", settings.late_delay_ms}}}};
    add_figures(document["errors"], {{"t30_percent", fit.errors.t30_percent},
                                     {"edt_percent", fit.errors.edt_percent},
                                     {"c80_db", fit.errors.c80_db},
                                     {"level_db", fit.errors.level_db},
                                     {"coherence", fit.errors.coherence},
                                     {"density_rms", fit.errors.density_rms}});
    for (const OctaveMatch& octave : fit.octaves) {
        document["octaves"].push_back({{"centre_hz", octave.centre_hz},
                                       {"room", json_of(octave.room)},
                                       {"result", json_of(octave.result)}});
    }
    document["notes"] = fit.notes;
    document["curves"] = {{"room", json_of(fit.room)}, {"result", json_of(fit.result)}};
    document["verdict"] = {
        {"match", fit.verdict.off.empty()}, {"off", fit.verdict.off}, {"text", fit.verdict.text}};
    print(document);
}

void print_json(const StudyPlan& plan, std::span<const MixingResult> results) {
    Json document = study_document("mixing-time", plan);
    for (const MixingResult& result : results) {
        const std::string key(result.key);
        const Spread ratio = spread_of(result.ratios);
        if (&result != results.data() && key != own_velvet_key) {
            document["median_ratio"][key] = ratio.median;
        }
        document["types"][key] = {{"description", result.description},
                                  {"paper_ratio", or_null(result.paper_ratio)},
                                  {"ratio", json_of(ratio)},
                                  {"mixing_s", json_of(spread_of(result.seconds))},
                                  {"unmixed", result.unmixed}};
    }
    print(document);
}

void print_json(const StudyPlan& plan, std::span<const DecayResult> results) {
    Json document = study_document("modal-decay", plan);
    for (const DecayResult& result : results) {
        document["cases"].push_back(
            {{"decay", result.tilted ? "tilted" : "flat"},
             {"attenuation", result.attenuation == Attenuation::lumped ? "lumped" : "distributed"},
             {"stages", result.stages},
             {"paper_percent", result.paper_error ? Json(100 * *result.paper_error) : Json()},
             {"largest_error_percent", json_of(spread_of(result.largest_errors), 100)},
             {"error_percent", json_of(spread_of(result.errors), 100)},
             {"unconverged", result.unconverged}});
    }
    print(document);
}

void print_json(const StudyPlan& plan, std::span<const OperationsResult> results) {
    Json document = study_document("operations", plan);
    for (const OperationsResult& result : results) {
        Json counted = json_of(result.counted);
        counted["pulses"] = result.pulses;
        Json paper = json_of(result.paper);
        paper["pulses"] = result.paper_pulses;
        document["cases"].push_back({{"lines", result.lines},
                                     {"stages", result.stages},
                                     {"counted", counted},
                                     {"paper", paper}});
    }
    print(document);
}

}  // namespace ffdn
