// Serves the control page's own files. For the control thread.
#pragma once

#include <span>
#include <string_view>

#include "server/net/server.hpp"

namespace ffdn {

struct PageFile {
    std::string_view name;
    std::string_view text;
};

std::span<const PageFile> page_files();

/// Browsers get the page at `/`, and the rest of it under `/server/page/`.
void add_page_routes(Server& server);

}  // namespace ffdn
