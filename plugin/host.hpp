// What a host offers the plug-in. It may offer nothing at all.
#pragma once

#include <cstdio>

#include <lv2/core/lv2_util.h>
#include <lv2/log/log.h>
#include <lv2/urid/urid.h>
#include <lv2/worker/worker.h>

namespace ffdn::plugin {

template <class Feature>
Feature* find_feature(const LV2_Feature* const* features, const char* uri) {
    return static_cast<Feature*>(lv2_features_data(features, uri));
}

struct Host {
    explicit Host(const LV2_Feature* const* features)
        : map(find_feature<LV2_URID_Map>(features, LV2_URID__map)),
          worker(find_feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule)),
          log(find_feature<LV2_Log_Log>(features, LV2_LOG__log)) {}

    // Neither is for the audio thread.

    /// 0 if the host has no map.
    [[nodiscard]] LV2_URID urid(const char* uri) const {
        return map != nullptr ? map->map(map->handle, uri) : 0;
    }

    void report(const char* problem) const {
        if (log != nullptr && map != nullptr) {
            log->printf(log->handle, urid(LV2_LOG__Error), "ffdn: %s\n", problem);
        } else {
            std::fprintf(stderr, "ffdn: %s\n", problem);
        }
    }

    LV2_URID_Map* map;
    LV2_Worker_Schedule* worker;
    LV2_Log_Log* log;
};

}  // namespace ffdn::plugin
