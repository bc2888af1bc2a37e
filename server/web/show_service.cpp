#include "server/web/show_service.hpp"

#include <array>
#include <ctime>
#include <exception>
#include <utility>

#include <malloc.h>

#include "server/common/failure.hpp"
#include "server/common/log.hpp"
#include "server/net/website.hpp"

namespace ffdn {
namespace {

/// With the time, since `curl -OJ` never overwrites a file.
std::string attachment() {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    localtime_r(&now, &local);
    std::array<char, 64> name{};
    std::strftime(name.data(), name.size(), "show-%Y-%m-%d-%H%M%S.yaml", &local);
    return "attachment; filename=\"" + std::string(name.data()) + "\"";
}

HttpResponse file_of(const Show& show) {
    try {
        std::string text = show_text(show);
        if (text.size() > largest_show_file) {
            return plain_response(
                507, "this show takes " + std::to_string(text.size()) +
                         " bytes, and no daemon would take a file of over " +
                         std::to_string(largest_show_file) +
                         "; delete some presets or scenes, or copy the state directory instead");
        }
        for (const Scene& scene : show.scenes.scenes()) {
            if (!scene.content->problem().empty())
                log::warning(describe_misfit(scene, {}), "; the show file has only its name");
        }
        return {200, "application/yaml", std::move(text), {{"Content-Disposition", attachment()}}};
    } catch (const std::exception& error) {
        return plain_response(500, std::string("the show can't be written: ") + cause_of(error));
    }
}

}  // namespace

ShowService::ShowService(EventLoop& loop, Server& server, ShowHost& host)
    : loop_(loop),
      host_(host),
      allowance_(/*per_second=*/10, /*burst=*/20),
      downloads_(4, "the show is being downloaded 4 times already; try again in a second"),
      uploads_(1, "another show is being uploaded; try again when that is done") {
    const auto handle = [this](const HttpRequest& request, const HttpResponder& respond) {
        download(request, respond);
    };
    server.add_route({.path = "/server/show",
                      .handle = handle,
                      .admit = [this](const HttpRequest& request) { return admit(request); },
                      .most_body_bytes = largest_show_file});
}

void ShowService::download(const HttpRequest& request, const HttpResponder& respond) {
    allow_keys(request, {});
    Places::Ticket ticket = downloads_.take();
    charge(allowance_, request);
    host_.gather([this, respond,
                  place = std::move(ticket)](const std::shared_ptr<const Show>& show) mutable {
        if (!show) return respond(plain_response(500, "there is not enough memory for the show"));
        writer_.start([show, respond, place = std::move(place)](const std::stop_token&) mutable {
            HttpResponse response = file_of(*show);
            response.place = std::move(place);
            respond(std::move(response));
        });
    });
}

UploadHandler ShowService::admit(const HttpRequest& request) {
    allow_keys(request, {});
    const auto place = std::make_shared<Places::Ticket>(uploads_.take());
    charge(allowance_, request);
    host_.expect();
    return [this, place](Upload upload, HttpResponder respond) {
        const auto answer = [place, respond = std::move(respond)](HttpResponse response) {
            // First, so that whoever has the answer may send the next show.
            place->reset();
            respond(std::move(response));
        };
        reader_.start([this, upload = std::move(upload), answer](const std::stop_token&) mutable {
            read(std::move(upload), answer);
            // Or the daemon would keep a big file's memory, which the service has locked.
            ::malloc_trim(0);
        });
    };
}

void ShowService::read(Upload upload, const HttpResponder& respond) {
    try {
        Show show = parse_show(std::exchange(upload.body, {}), "show");
        loop_.post([this, show = std::move(show), respond]() mutable {
            host_.replace(std::move(show), respond);
        });
    } catch (const FileError& error) {
        respond(plain_response(422, error.what()));
    } catch (const std::exception& error) {
        respond(plain_response(500, std::string("the show can't be read: ") + cause_of(error)));
    }
}

}  // namespace ffdn
