// Serves what has to be rendered: the plots and the audition. Requests wait here for the worker,
// and those that want the same thing share one rendering, of the settings at its start.
// For the control thread.
#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/control/controller.hpp"
#include "server/net/server.hpp"
#include "server/web/admission.hpp"
#include "server/web/preview.hpp"
#include "server/web/worker.hpp"

namespace ffdn {

class PreviewService {
public:
    /// Adds its routes to the server. `layout` gives the channels and the rate that play now.
    PreviewService(EventLoop& loop, Server& server, const Controller& controller,
                   std::function<const Layout&()> layout);

private:
    struct Product {
        std::string content_type;
        std::string (*render)(const Snapshot&, const std::stop_token&);
        RateLimit allowance;
    };

    struct Order {
        const Product* product;
        std::string reverb;
        std::vector<HttpResponder> waiting{};
        /// A preset file to render in place of the present sound, and the place that it holds.
        std::string preset{};
        Places::Ticket place{};
    };

    void add_route(Server& server, const std::string& path, Product& product);
    /// Returns the reverb's name.
    std::string admit(Product& product, const HttpRequest& request);
    void take_order(const Product& product, const std::string& reverb, HttpResponder respond);
    static HttpResponse render(const Order& order, std::optional<Snapshot> reverb,
                               const std::stop_token& stop);
    void start_next();
    [[nodiscard]] std::optional<Snapshot> snapshot_of(const std::string& reverb) const;

    const Controller& controller_;
    std::function<const Layout&()> layout_;
    Product plots_;
    Product audition_;
    std::deque<Order> orders_;
    Places uploads_;
    bool busy_ = false;
    /// Last, so that it stops before what its job uses is gone.
    Worker worker_;
};

}  // namespace ffdn
