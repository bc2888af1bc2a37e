#include "server/web/preview_service.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "core/parameters/values.hpp"
#include "core/parameters/words.hpp"
#include "server/net/website.hpp"
#include "server/settings/disk.hpp"
#include "server/settings/preset_file.hpp"
#include "server/web/audition.hpp"
#include "server/web/plots.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_waiting = 64;

}  // namespace

PreviewService::PreviewService(EventLoop& loop, Server& server, const Controller& controller,
                               std::function<const Layout&()> layout)
    : controller_(controller),
      layout_(std::move(layout)),
      plots_{"application/json", plots_json, RateLimit(/*per_second=*/10, /*burst=*/20)},
      audition_{"audio/wav", audition_wav, RateLimit(/*per_second=*/1, /*burst=*/4)},
      uploads_(4, "4 presets are waiting already; try again in a second"),
      worker_([this, &loop] {
          loop.post([this] {
              busy_ = false;
              start_next();
          });
      }) {
    add_route(server, "/server/plots", plots_);
    add_route(server, "/server/audition", audition_);
}

void PreviewService::add_route(Server& server, const std::string& path, Product& product) {
    const auto handle = [this, &product](const HttpRequest& request, HttpResponder respond) {
        take_order(product, admit(product, request), std::move(respond));
    };
    const auto admit_preset = [this, &product](const HttpRequest& request) -> UploadHandler {
        return [this, &product, reverb = admit(product, request), place = uploads_.take()](
                   Upload upload, const HttpResponder& respond) {
            orders_.push_back({&product, reverb, {respond}, std::move(upload.body), place});
            start_next();
        };
    };
    server.add_route({.path = path,
                      .handle = handle,
                      .admit = admit_preset,
                      .most_body_bytes = largest_settings_file});
}

std::string PreviewService::admit(Product& product, const HttpRequest& request) {
    allow_keys(request, {"reverb"});
    const ReverbState& reverb = queried_reverb(request, controller_);
    std::size_t waiting = 0;
    for (const Order& order : orders_) waiting += order.waiting.size();
    if (waiting >= most_waiting) {
        throw HttpRefusal(429, "64 requests are waiting already; try again in a second");
    }
    charge(product.allowance, request);
    return reverb.name;
}

void PreviewService::take_order(const Product& product, const std::string& reverb,
                                HttpResponder respond) {
    const auto same = std::ranges::find_if(orders_, [&](const Order& order) {
        return order.product == &product && order.reverb == reverb && !order.place;
    });
    Order& order = same != orders_.end() ? *same : orders_.emplace_back(Order{&product, reverb});
    order.waiting.push_back(std::move(respond));
    start_next();
}

void PreviewService::start_next() {
    if (busy_ || orders_.empty()) return;
    Order next = std::move(orders_.front());
    orders_.pop_front();
    busy_ = true;
    std::optional<Snapshot> now = snapshot_of(next.reverb);
    worker_.start([order = std::move(next), reverb = std::move(now)](const std::stop_token& stop) {
        const HttpResponse response = render(order, reverb, stop);
        for (const HttpResponder& respond : order.waiting) respond(response);
    });
}

HttpResponse PreviewService::render(const Order& order, std::optional<Snapshot> reverb,
                                    const std::stop_token& stop) {
    // A reload may have taken the reverb away meanwhile.
    if (!reverb) return plain_response(404, "there is no reverb " + in_quotes(order.reverb));
    try {
        if (order.place) {
            const Preset preset = parse_preset(order.preset, "the preset");
            reverb->settings = with_preset(reverb->settings, preset.settings);
        }
        return {200, order.product->content_type, order.product->render(*reverb, stop)};
    } catch (const FileError& error) {
        return plain_response(422, error.what());
    } catch (const std::exception& error) {
        return plain_response(500, std::string("it can't be rendered: ") + error.what());
    }
}

std::optional<Snapshot> PreviewService::snapshot_of(const std::string& reverb) const {
    const std::vector<ReverbState>& reverbs = controller_.reverbs();
    const auto state = std::ranges::find(reverbs, reverb, &ReverbState::name);
    if (state == reverbs.end()) return std::nullopt;
    const Layout& layout = layout_();
    const ReverbLayout& channels = layout.reverbs.at(state - reverbs.begin());
    return Snapshot{state->settings,
                    {layout.sample_rate, channels.inputs.size(), channels.outputs.size(),
                     channels.custom, channels.layout}};
}

}  // namespace ffdn
