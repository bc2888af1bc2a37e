// The answers of /server/fit, as JSON. Not for the audio thread.
#pragma once

#include <string>

namespace ffdn {

struct RoomFit;

/// The comparison of room and result, under the keys of `ffdn fit --json`, and the text of the
/// preset's file.
std::string fit_report_json(const RoomFit& fit, const std::string& room_name);

std::string fit_progress_json(bool is_busy, double done);

}  // namespace ffdn
