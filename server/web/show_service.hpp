// Serves /server/show: the whole show as one file, down and up. Workers read and write the file.
// For the control thread.
#pragma once

#include <functional>
#include <memory>

#include "server/net/server.hpp"
#include "server/settings/show_file.hpp"
#include "server/web/admission.hpp"
#include "server/web/worker.hpp"

namespace ffdn {

/// What the route needs of the daemon. Every call and every `done` is on the control thread.
class ShowHost {
public:
    virtual ~ShowHost() = default;

    /// Gives the show as it is now, with every part read, or null for a lack of memory. Throws an
    /// HttpRefusal while it is being replaced.
    virtual void gather(std::function<void(std::shared_ptr<const Show>)> done) = 0;
    /// An upload has begun to arrive.
    virtual void expect() = 0;
    /// Never called again before `done`.
    virtual void replace(Show show, HttpResponder done) = 0;
};

class ShowService {
public:
    /// Adds its route to the server.
    ShowService(EventLoop& loop, Server& server, ShowHost& host);

private:
    void download(const HttpRequest& request, const HttpResponder& respond);
    UploadHandler admit(const HttpRequest& request);
    /// On the reader's thread.
    void read(Upload upload, const HttpResponder& respond);

    EventLoop& loop_;
    ShowHost& host_;
    RateLimit allowance_;
    Places downloads_;
    Places uploads_;
    /// Last, so that they stop before what their jobs use is gone.
    Worker reader_;
    Worker writer_;
};

}  // namespace ffdn
