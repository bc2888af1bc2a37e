#include "server/daemon/muted_start.hpp"

#include <map>
#include <string>
#include <string_view>

#include "core/parameters/table.hpp"
#include "server/common/event_log.hpp"

namespace ffdn {
namespace {

/// No command opens such a reverb.
constexpr std::string_view locked = "a limit locks it";

std::string_view reason_for_mute(const ReverbState& reverb, const ConfiguredSound& configured) {
    if (!reverb.limits.of(parameter_named("mute")).allows(0)) return locked;
    if (reverb.is_muted_by_panic) return "panic turned it on";
    if (!reverb.mute_is_chosen) return "the default input may be a microphone that would howl";
    const auto mute = configured.values.find("mute");
    if (mute != configured.values.end() && mute->second == "1") return "the configuration says so";
    return "a client or --set turned it on";
}

}  // namespace

void explain_mutes(const Controller& controller, const Configuration& configuration,
                   std::uint16_t port) {
    struct Group {
        std::string names;
        std::string commands;
    };
    const std::vector<ReverbState>& reverbs = controller.reverbs();
    const bool root_has_resume = controller.tree().at("/resume")->role == Role::resume;
    std::map<std::string_view, Group> by_reason;
    for (std::size_t index = 0; index < reverbs.size(); ++index) {
        const ReverbState& reverb = reverbs[index];
        if (!reverb.settings.mute) continue;
        Group& group = by_reason[reason_for_mute(reverb, configuration.reverbs.at(index).sound)];
        group.names += (group.names.empty() ? " for " : ", ") + reverb.name;
        if (reverb.is_muted_by_panic) {
            group.commands = root_has_resume ? "resume" : "resume/resume";
        } else {
            group.commands += (group.commands.empty() ? "" : "; ") +
                              (reverbs.size() > 1 ? reverb.name + "/" : "") + "mute off";
        }
    }
    for (const auto& [reason, group] : by_reason) {
        const std::string cure = reason == locked
                                     ? "To open it, change its limits and reload"
                                     : "When it is safe: echo '" + group.commands +
                                           "' | nc -N localhost " + std::to_string(port);
        const std::string line = "mute is on" + (reverbs.size() > 1 ? group.names : "") +
                                 ", because " + std::string(reason) + ". " + cure;
        event_log().report(EventKind::muted_start, line, line);
    }
}

}  // namespace ffdn
