#include "server/web/fit_service.hpp"

#include <exception>
#include <stdexcept>
#include <utility>
#include <vector>

#include <malloc.h>

#include "core/analysis/fit/fit.hpp"
#include "core/parameters/words.hpp"
#include "server/common/failure.hpp"
#include "server/net/website.hpp"
#include "server/settings/disk.hpp"
#include "server/sound_files/uploaded_sound.hpp"
#include "server/web/fit_report.hpp"

namespace ffdn {
namespace {

/// page/fit.js has it too, to spare the upload.
constexpr std::size_t largest_room_file = 32 * mebibyte;
/// Four channels at 96 kHz may last half a minute.
constexpr DecodingLimits longest_uploaded_room{.most_seconds = 60, .most_samples = 12'000'000};
constexpr std::size_t longest_room_name_bytes = 255;
/// A damaged file may give a warning for each of its parts.
constexpr std::size_t most_file_warnings = 10;

/// Leaves the other cores to the audio: work within `parallel_for` stays on its thread.
RoomFit fit_on_this_thread(const Recording& room, std::optional<RoomLayout> layout,
                           const Progress& progress, const std::stop_token& stop) {
    const ChannelClaims claims{
        .by_user = layout,
        .header_says_b_format = room.roles == ChannelRoles::ambisonic,
        .header_speakers = room.roles == ChannelRoles::speakers ? room.speakers : 0};
    RoomFit fit;
    parallel_for(1, 1, [&](std::size_t, std::size_t) {
        fit = fit_room(Response(room.channels, room.sample_rate), progress, stop, claims);
    });
    return fit;
}

std::optional<RoomLayout> layout_in(const HttpRequest& request) {
    const std::string name = query_value(request, "layout");
    if (name.empty()) return {};
    try {
        return room_layout_named(name, "layout");
    } catch (const std::invalid_argument& error) {
        throw HttpRefusal(400, error.what());
    }
}

}  // namespace

FitService::FitService(Server& server)
    : allowance_(/*per_second=*/1, /*burst=*/4),
      places_(1, "another room is being fitted; try again when that is done") {
    const auto tell_progress = [this](const HttpRequest&, const HttpResponder& respond) {
        respond({200, "application/json", fit_progress_json(places_.is_full(), progress_)});
    };
    server.add_route({.path = "/server/fit",
                      .handle = tell_progress,
                      .admit = [this](const HttpRequest& request) { return admit(request); },
                      .most_body_bytes = largest_room_file});
}

UploadHandler FitService::admit(const HttpRequest& request) {
    allow_keys(request, {"name", "layout"});
    const std::string name = printable(query_value(request, "name", "the upload"));
    if (name.size() > longest_room_name_bytes) {
        throw HttpRefusal(400, "a file's name has at most 255 bytes");
    }
    const std::optional<RoomLayout> layout = layout_in(request);
    Places::Ticket ticket = places_.take();
    charge(allowance_, request);
    progress_ = 0;
    return [this, name, layout, place = std::move(ticket)](Upload upload,
                                                           HttpResponder respond) mutable {
        worker_.start([this, name, layout, place = std::move(place), upload = std::move(upload),
                       respond = std::move(respond)](const std::stop_token& stop) mutable {
            HttpResponse response = fit(name, layout, std::move(upload), stop);
            // Or the daemon would keep a long room's memory, which the service has locked.
            ::malloc_trim(0);
            // First, so that whoever has the answer may send the next room.
            place.reset();
            respond(std::move(response));
        });
    };
}

HttpResponse FitService::fit(const std::string& name, std::optional<RoomLayout> layout,
                             Upload upload, const std::stop_token& stop) {
    try {
        std::stop_source either;
        const std::stop_callback on_stop(stop, [&either] { either.request_stop(); });
        const std::stop_callback on_hang_up(upload.abandoned, [&either] { either.request_stop(); });

        std::vector<std::string> warnings;
        const Warn warn = [&warnings](const std::string& line) {
            if (warnings.size() < most_file_warnings) warnings.push_back(line);
        };
        const Recording room = decode_uploaded_sound(
            std::move(upload.body), name, longest_uploaded_room, warn, either.get_token());
        const Progress progress = [this](double done) { progress_ = done; };
        RoomFit fitted = fit_on_this_thread(room, layout, progress, either.get_token());
        fitted.notes.insert(fitted.notes.begin(), warnings.begin(), warnings.end());
        return {200, "application/json", fit_report_json(fitted, name)};
    } catch (const FileError& error) {
        return plain_response(422, error.what());
    } catch (const NotARoom& error) {
        return plain_response(422, name + ": " + error.what());
    } catch (const FitStopped&) {
        return plain_response(400, "the fit was stopped, since its client hung up");
    } catch (const std::exception& error) {
        return plain_response(500, name + " can't be fitted: " + cause_of(error));
    }
}

}  // namespace ffdn
