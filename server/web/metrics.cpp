#include "server/web/metrics.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "core/parameters/words.hpp"
#include "server/common/event_log.hpp"
#include "server/control/status.hpp"

namespace ffdn {
namespace {

/// Prometheus wants base units, spelt out at the end of the name.
struct MetricUnit {
    std::string_view of_status;
    std::string_view suffix;
    double per_base_unit;
};

constexpr MetricUnit metric_units[] = {
    {"Hz", "_hertz", 1}, {"ms", "_seconds", 1000}, {"s", "_seconds", 1}, {"dB", "_decibels", 1}};

MetricUnit metric_unit_of(const StatusField& field) {
    const auto* const found = std::ranges::find(metric_units, field.unit, &MetricUnit::of_status);
    return found != std::end(metric_units) ? *found : MetricUnit{"", "", 1};
}

std::string metric_name_of(const StatusField& field) {
    std::string name(field.name);
    const std::string own_unit = "_" + lower_case(field.unit);
    if (name.ends_with(own_unit)) name.resize(name.size() - own_unit.size());
    return name + std::string(metric_unit_of(field).suffix) + (field.is_counter ? "_total" : "");
}

double metric_value_of(const Argument& argument) {
    return std::visit(
        []<class Type>(const Type& value) {
            if constexpr (std::is_arithmetic_v<Type>) {
                return static_cast<double>(value);
            } else {
                return 0.0;
            }
        },
        argument);
}

/// `labels` with one more.
std::string with_label(std::string labels, std::string_view name, std::string_view value) {
    labels += (labels.empty() ? "" : ",") + std::string(name) + "=\"";
    for (const char letter : printable(value)) {
        if (letter == '"' || letter == '\\') labels += '\\';
        labels += letter;
    }
    return labels + '"';
}

class Exposition {
public:
    void begin_metric(const std::string& name, std::string_view help) {
        name_ = "ffdnd_" + name;
        text += "# HELP " + name_ + " " + std::string(help) + "\n# TYPE " + name_ +
                (name.ends_with("_total") ? " counter\n" : " gauge\n");
    }

    void add_sample(const std::string& labels, double value) {
        // Every digit of a count of frames, and none of a division's rounding.
        constexpr int significant_digits = 15;
        std::array<char, 32> digits{};
        const std::to_chars_result written =
            std::to_chars(digits.data(), digits.data() + digits.size(), value,
                          std::chars_format::general, significant_digits);
        text += name_ + (labels.empty() ? "" : "{" + labels + "}") + " " +
                std::string(digits.data(), written.ptr) + "\n";
    }

    std::string text;

private:
    std::string name_;
};

/// A metric for each field that is a number, and an info metric for those that are text. `owners`
/// has the labels of each reverb, or is one empty string for the daemon.
void add_status(Exposition& metrics, const Controller& controller, const std::string& prefix,
                std::span<const StatusField> fields, const std::vector<std::string>& owners) {
    std::vector<std::string> info = owners;
    for (const StatusField& field : fields) {
        // One is the sum of ffdnd_events_total. The other would start a new series at every cue.
        if (field.name == "event_count" || field.name == "scene_next") continue;
        for (std::size_t owner = 0; owner < owners.size(); ++owner) {
            // Not the tree's node, since a reverb may have taken the field's address.
            const Node node{.role = Role::status, .reverb = owner, .status = &field};
            const Argument value = controller.read(node).arguments.front();
            if (const auto* words = std::get_if<std::string>(&value)) {
                info[owner] = with_label(info[owner], field.name, *words);
                continue;
            }
            if (owner == 0) metrics.begin_metric(prefix + metric_name_of(field), field.help);
            metrics.add_sample(owners[owner],
                               metric_value_of(value) / metric_unit_of(field).per_base_unit);
        }
    }
    metrics.begin_metric(prefix + "info", "Always 1, with the status that is text as its labels");
    for (const std::string& labels : info) metrics.add_sample(labels, 1);
}

std::string metrics_text(const Controller& controller) {
    std::vector<std::string> reverbs;
    for (const ReverbState& reverb : controller.reverbs()) {
        reverbs.push_back(with_label({}, "reverb", reverb.name));
    }
    Exposition metrics;
    add_status(metrics, controller, "", daemon_status_fields(), {""});
    add_status(metrics, controller, "reverb_", reverb_status_fields(), reverbs);

    metrics.begin_metric("reverb_muted", "Whether mute is on");
    for (std::size_t reverb = 0; reverb < reverbs.size(); ++reverb) {
        metrics.add_sample(reverbs[reverb], controller.reverbs()[reverb].settings.mute ? 1 : 0);
    }
    metrics.begin_metric("events_total", "Events of each kind so far, with their repeats");
    for (std::size_t kind = 0; kind < event_kind_names.size(); ++kind) {
        metrics.add_sample(with_label({}, "kind", event_kind_names[kind]),
                           static_cast<double>(event_log().total(static_cast<EventKind>(kind))));
    }
    return std::move(metrics.text);
}

}  // namespace

void add_metrics_route(Server& server, const Controller& controller) {
    const auto serve = [&controller](const HttpRequest&, const HttpResponder& respond) {
        respond({.content_type = "text/plain; version=0.0.4; charset=utf-8",
                 .body = metrics_text(controller)});
    };
    server.add_route({.path = "/server/metrics", .handle = serve});
}

}  // namespace ffdn
