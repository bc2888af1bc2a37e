#include "server/web/preview_service.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "core/parameters/words.hpp"
#include "server/net/website.hpp"
#include "server/web/audition.hpp"
#include "server/web/plots.hpp"

namespace ffdn {
namespace {

constexpr std::size_t most_waiting = 64;

HttpResponse no_such_reverb(const std::string& name) {
    return plain_response(404, "there is no reverb " + in_quotes(name));
}

HttpResponse try_later(std::string_view why) {
    HttpResponse response = plain_response(429, std::string(why) + "; try again in a second");
    response.headers.emplace_back("Retry-After", "1");
    return response;
}

}  // namespace

PreviewService::PreviewService(EventLoop& loop, Server& server, const Controller& controller,
                               std::function<const Layout&()> layout)
    : controller_(controller),
      layout_(std::move(layout)),
      plots_{"application/json", plots_json, RateLimit(/*per_second=*/10, /*burst=*/20)},
      audition_{"audio/wav", audition_wav, RateLimit(/*per_second=*/1, /*burst=*/4)},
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
        take_order(product, request, std::move(respond));
    };
    server.add_route({.path = path, .handle = handle});
}

void PreviewService::take_order(Product& product, const HttpRequest& request,
                                HttpResponder respond) {
    std::string reverb = controller_.reverbs().front().name;
    for (const auto& [key, value] : request.query) {
        if (key == "reverb") {
            reverb = lower_case(value);
        } else if (key != "token") {
            return respond(plain_response(400, "give only 'reverb', not " + in_quotes(key)));
        }
    }
    if (!snapshot_of(reverb)) return respond(no_such_reverb(reverb));

    std::size_t waiting = 0;
    for (const Order& order : orders_) waiting += order.waiting.size();
    if (waiting >= most_waiting) return respond(try_later("64 requests are waiting already"));
    const Endpoint source{IpAddress::parse(request.client).value_or(IpAddress{})};
    if (!product.allowance.take(source, 1, NetClock::now())) {
        return respond(try_later("too many requests from this address"));
    }

    const auto same = std::ranges::find_if(orders_, [&](const Order& order) {
        return order.product == &product && order.reverb == reverb;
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
    // A reload may have taken the reverb away meanwhile.
    std::optional<Snapshot> now = snapshot_of(next.reverb);
    worker_.start([order = std::move(next), reverb = std::move(now)](const std::stop_token& stop) {
        HttpResponse response = no_such_reverb(order.reverb);
        try {
            const Product& product = *order.product;
            if (reverb) response = {200, product.content_type, product.render(*reverb, stop)};
        } catch (const std::exception& error) {
            response = plain_response(500, std::string("it can't be rendered: ") + error.what());
        }
        for (const HttpResponder& respond : order.waiting) respond(response);
    });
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
