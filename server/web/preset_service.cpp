#include "server/web/preset_service.hpp"

#include <algorithm>
#include <exception>
#include <optional>
#include <utility>

#include "core/parameters/utf8.hpp"
#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/common/failure.hpp"
#include "server/net/website.hpp"
#include "server/settings/disk.hpp"

namespace ffdn {
namespace {

/// Every client is sent these, and the file must stay small enough to be read again.
constexpr std::size_t longest_uploaded_text_bytes = 1000;

/// RFC 8187's form, in which no name can break out of the header.
std::string attachment_named(const std::string& file_name) {
    constexpr std::string_view hex = "0123456789ABCDEF";
    constexpr std::string_view plain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._";
    std::string header = "attachment; filename*=UTF-8''";
    for (const char letter : file_name) {
        const auto byte = static_cast<unsigned char>(letter);
        if (plain.find(letter) != std::string_view::npos) {
            header += letter;
        } else {
            header += {'%', hex[byte >> 4], hex[byte & 15]};
        }
    }
    return header;
}

/// A description is of the preset as it was saved, so an edited sound has none.
Preset sound_as_preset(const ReverbState& reverb, const PresetLibrary& presets) {
    const Settings settings = with_preset({}, reverb.sound().settings);
    std::optional<Preset> named = presets.find(reverb.preset);
    if (named && named->settings == settings) return *std::move(named);
    return {.name = reverb.preset.empty() ? reverb.name : reverb.preset, .settings = settings};
}

/// The folder may hold a file that was put there since the library read it.
bool is_name_taken(const std::string& name, const PresetLibrary& presets,
                   const std::filesystem::path& folder) {
    const auto has_name = [key = fold_case(name)](const std::filesystem::path& file) {
        const std::string ending = fold_case(file.extension().string());
        return (ending == ".yaml" || ending == ".yml") && fold_case(file.stem().string()) == key;
    };
    return presets.find(name) || std::ranges::any_of(list_folder(folder), has_name);
}

int status_of(const Refusal& refusal) {
    if (refusal.code() == ErrorCode::readonly) return 403;
    return refusal.code() == ErrorCode::failed ? 500 : 400;
}

}  // namespace

/// An upload on its way from thread to thread. One has it at a time.
struct PresetService::Delivery {
    std::string name;
    bool may_replace = false;
    Places::Ticket place;
    HttpResponder respond{};
    Preset preset{};
    std::string warnings{};
    bool name_was_taken = false;

    void answer(HttpResponse response) {
        place.reset();
        respond(std::move(response));
    }
};

PresetService::PresetService(EventLoop& loop, Server& server, Controller& controller,
                             Storage& storage, const PresetLibrary& presets,
                             const std::filesystem::path& state_directory)
    : loop_(loop),
      controller_(controller),
      storage_(storage),
      presets_(presets),
      folder_(state_directory / "presets"),
      allowance_(/*per_second=*/10, /*burst=*/20),
      places_(4, "4 presets are being uploaded already; try again in a second") {
    const auto handle = [this](const HttpRequest& request, const HttpResponder& respond) {
        respond(download(request));
    };
    server.add_route({.path = "/server/preset",
                      .handle = handle,
                      .admit = [this](const HttpRequest& request) { return admit(request); },
                      .most_body_bytes = largest_settings_file});
}

HttpResponse PresetService::download(const HttpRequest& request) {
    allow_keys(request, {"name", "reverb"});
    const bool is_named = request.query.contains("name");
    if (is_named && request.query.contains("reverb")) {
        throw HttpRefusal(400, "give a preset's name or a reverb, not both");
    }
    charge(allowance_, request);
    const std::string name = query_value(request, "name");
    const std::optional<Preset> preset =
        is_named ? presets_.find(name)
                 : sound_as_preset(queried_reverb(request, controller_), presets_);
    if (!preset) throw HttpRefusal(404, presets_.explain_missing(name));
    return {200,
            "application/yaml",
            preset_text(*preset),
            {{"Content-Disposition", attachment_named(preset->name + ".yaml")}}};
}

UploadHandler PresetService::admit(const HttpRequest& request) {
    allow_keys(request, {"name", "replace"});
    const std::string name = query_value(request, "name");
    const std::string replace = query_value(request, "replace", "0");
    if (name.empty()) throw HttpRefusal(400, "give the preset's name, as ?name=NAME");
    if (replace != "0" && replace != "1") {
        throw HttpRefusal(400, "replace is 0 or 1, not " + in_quotes(replace));
    }
    if (const auto refusal = presets_.check_save(name)) {
        throw HttpRefusal(status_of(*refusal), refusal->what());
    }
    auto delivery = std::make_shared<Delivery>(Delivery{name, replace == "1", places_.take()});
    charge(allowance_, request);
    return [this, delivery](Upload upload, HttpResponder respond) {
        delivery->respond = std::move(respond);
        worker_.start([this, delivery, bytes = std::move(upload.body)](const std::stop_token&) {
            parse(delivery, bytes);
        });
    };
}

void PresetService::parse(const std::shared_ptr<Delivery>& delivery, const std::string& bytes) {
    try {
        Preset& preset = delivery->preset;
        const Warn warn = [&](const std::string& line) { delivery->warnings += line + '\n'; };
        preset = parse_preset(bytes, delivery->name, warn);
        preset.name = delivery->name;
        if (std::max(preset.description.size(), preset.group.size()) >
            longest_uploaded_text_bytes) {
            throw FileError(preset.name, "a description or a group has at most 1000 bytes");
        }
        loop_.post([this, delivery] { store(delivery); });
    } catch (const FileError& error) {
        delivery->answer(plain_response(422, error.what()));
    } catch (const std::exception& error) {
        delivery->answer(plain_response(500, std::string("it can't be read: ") + cause_of(error)));
    }
}

void PresetService::store(const std::shared_ptr<Delivery>& delivery) {
    // One job looks and writes, so that no other save can come between the two.
    const auto write = [delivery, folder = folder_](PresetLibrary& presets) {
        delivery->name_was_taken = is_name_taken(delivery->name, presets, folder);
        if (delivery->name_was_taken && !delivery->may_replace) return std::optional<Refusal>();
        return presets.save(delivery->preset);
    };
    const auto report = [this, delivery](const std::optional<Refusal>& refusal) {
        if (refusal) return delivery->answer(plain_response(status_of(*refusal), refusal->what()));
        const std::string name = in_quotes(delivery->name);
        const bool was_taken = delivery->name_was_taken;
        if (was_taken && !delivery->may_replace) {
            return delivery->answer(plain_response(
                409, "there is a preset " + name + " already; add &replace=1 to replace it"));
        }
        delivery->answer(
            {.status = was_taken ? 200 : 201,
             .body = (was_taken ? "replaced " : "saved ") + name + '\n' + delivery->warnings});
        controller_.presets_changed();
    };
    storage_.change_presets(write, [&loop = loop_, report](const std::optional<Refusal>& refusal) {
        loop.post([report, refusal] { report(refusal); });
    });
}

}  // namespace ffdn
