#include "tests/plugin/test_host.hpp"

#include <algorithm>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <utility>

#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>

#include "core/dsp/kernels.hpp"
#include "tests/plugin/watch.hpp"
#include "tests/support/catch.hpp"

namespace ffdn::test {
namespace {

TestHost& host_of(void* handle) { return *static_cast<TestHost*>(handle); }

int note_error(LV2_Log_Handle handle, LV2_URID /*type*/, const char* format, ...) {
    std::array<char, 8192> line{};
    std::va_list arguments;
    va_start(arguments, format);
    const int size = std::vsnprintf(line.data(), line.size(), format, arguments);
    va_end(arguments);
    host_of(handle).errors.emplace_back(line.data());
    return size;
}

/// For RealtimeSanitizer, which sees system calls too.
void run_in_real_time(const LV2_Descriptor& descriptor, LV2_Handle instance,
                      std::uint32_t frames) noexcept FFDN_NONBLOCKING {
    descriptor.run(instance, frames);
}

template <class Interface>
const Interface& interface_of(const LV2_Descriptor& descriptor, const char* uri) {
    return *static_cast<const Interface*>(descriptor.extension_data(uri));
}

}  // namespace

TestHost::TestHost(Worker worker, const Habits& habits)
    : controls(habits.controls),
      is_live(worker == Worker::between_blocks || worker == Worker::thread),
      worker_(worker),
      variant_(plugin::variants.at(habits.variant)),
      descriptor_(plugin::descriptor(habits.variant)),
      map_{this, [](void* self, const char* uri) { return host_of(self).urid(uri); }},
      schedule_{this,
                [](void* self, std::uint32_t, const void*) { return host_of(self).schedule(); }},
      log_{this, note_error, nullptr} {
    const LV2_Feature map{LV2_URID__map, &map_};
    const LV2_Feature schedule{LV2_WORKER__schedule, &schedule_};
    const LV2_Feature log{LV2_LOG__log, &log_};
    const std::array<const LV2_Feature*, 4> features{&map, &schedule, &log, nullptr};
    const auto instantiate = [&] {
        instance_ = descriptor_->instantiate(descriptor_, 48000, "",
                                             worker == Worker::none ? nullptr : features.data());
    };
    habits.runs_where_it_loads ? instantiate() : std::thread(instantiate).join();
    REQUIRE(instance_ != nullptr);

    if (worker != Worker::none) {
        descriptor_->connect_port(instance_, variant_.messages_in(), messages_.data());
        descriptor_->connect_port(instance_, variant_.messages_out(), answers_.data());
    }
    descriptor_->connect_port(instance_, variant_.enabled(), &enabled);
    descriptor_->connect_port(instance_, variant_.free_wheeling(), &free_wheeling);
    for (std::size_t k = 0; k < controls.size(); ++k) {
        descriptor_->connect_port(instance_, variant_.control_port(k), &controls[k]);
    }
    activate();

    if (worker != Worker::thread) return;
    thread_ = std::thread([this] {
        for (; !is_ending_; std::this_thread::sleep_for(std::chrono::microseconds(100))) {
            work_if_due();
        }
    });
}

TestHost::~TestHost() {
    is_ending_ = true;
    if (thread_.joinable()) thread_.join();
    descriptor_->cleanup(instance_);
}

LV2_URID TestHost::urid(const std::string& uri) {
    const std::scoped_lock lock(uris_mutex_);
    if (std::ranges::count(uris_, uri) == 0) uris_.push_back(uri);
    return static_cast<LV2_URID>(std::ranges::find(uris_, uri) - uris_.begin() + 1);
}

LV2_Worker_Status TestHost::schedule() {
    if (is_queue_full) return LV2_WORKER_ERR_NO_SPACE;
    is_work_due_ = true;
    if (worker_ == Worker::at_once) work_if_due();
    return LV2_WORKER_SUCCESS;
}

void TestHost::work_if_due() {
    if (!is_work_due_.exchange(false)) return;
    interface_of<LV2_Worker_Interface>(*descriptor_, LV2_WORKER__interface)
        .work(instance_, nullptr, nullptr, 0, nullptr);
    ++jobs_done;
}

void TestHost::send(const std::optional<std::string>& path) {
    LV2_Atom_Forge forge{};
    lv2_atom_forge_init(&forge, &map_);
    lv2_atom_forge_set_buffer(&forge, messages_.data(), messages_.size());
    LV2_Atom_Forge_Frame sequence{};
    LV2_Atom_Forge_Frame object{};
    lv2_atom_forge_sequence_head(&forge, &sequence, 0);
    lv2_atom_forge_frame_time(&forge, 0);
    lv2_atom_forge_object(&forge, &object, 0, urid(path ? LV2_PATCH__Set : LV2_PATCH__Get));
    if (!path) return;
    lv2_atom_forge_key(&forge, urid(LV2_PATCH__property));
    lv2_atom_forge_urid(&forge, urid(plugin::preset_file_uri));
    lv2_atom_forge_key(&forge, urid(LV2_PATCH__value));
    lv2_atom_forge_path(&forge, path->c_str(), static_cast<std::uint32_t>(path->size()));
}

void TestHost::run(std::size_t frames) {
    auto* const room = reinterpret_cast<LV2_Atom*>(answers_.data());
    room->size = static_cast<std::uint32_t>(answers_.size() - sizeof(LV2_Atom));
    const long before = forbidden_calls();
    set_clock(clock);
    if (is_live) {
        run_in_real_time(*descriptor_, instance_, static_cast<std::uint32_t>(frames));
    } else {
        descriptor_->run(instance_, static_cast<std::uint32_t>(frames));
    }
    clock += static_cast<double>(frames) / 48000 / speed;
    forbidden_calls_in_run += forbidden_calls() - before;

    lv2_atom_sequence_clear(reinterpret_cast<LV2_Atom_Sequence*>(messages_.data()));
    if (worker_ != Worker::none) read_answers();
    if (worker_ == Worker::between_blocks) work_if_due();
}

void TestHost::read_answers() {
    LV2_ATOM_SEQUENCE_FOREACH(reinterpret_cast<const LV2_Atom_Sequence*>(answers_.data()), event) {
        const auto* object = reinterpret_cast<const LV2_Atom_Object*>(&event->body);
        if (object->body.otype == urid(LV2_STATE__StateChanged)) ++state_changes;
        const LV2_Atom* value = nullptr;
        lv2_atom_object_get(object, urid(LV2_PATCH__value), &value, 0);
        if (value != nullptr && value->type == urid(LV2_ATOM__Path)) {
            files_shown.emplace_back(reinterpret_cast<const char*>(value + 1));
        }
    }
}

Audio TestHost::play(const Audio& input, const std::vector<std::size_t>& blocks) {
    Audio source = input;
    Audio output = input;
    output.resize(plugin::audio_outputs, input[0]);
    const std::size_t length = input[0].size();
    for (std::size_t done = 0, block = 0; done < length; ++block) {
        std::uint32_t port = 0;
        for (std::size_t k = 0; k < variant_.inputs; ++k) {
            descriptor_->connect_port(instance_, port++, &(is_in_place ? output : source)[k][done]);
        }
        for (auto& channel : output) descriptor_->connect_port(instance_, port++, &channel[done]);
        const std::size_t frames = std::min(blocks[block % blocks.size()], length - done);
        run(frames);
        done += frames;
    }
    return output;
}

TestHost::State TestHost::save() {
    struct Saving {
        TestHost& host;
        State state;
    } saving{*this, {}};
    const auto store = [](void* handle, std::uint32_t key, const void* value, std::size_t size,
                          std::uint32_t, std::uint32_t flags) {
        if ((flags & LV2_STATE_IS_POD) == 0) return LV2_STATE_ERR_BAD_FLAGS;
        auto& [host, state] = *static_cast<Saving*>(handle);
        const std::scoped_lock lock(host.uris_mutex_);
        state[host.uris_.at(key - 1)].assign(static_cast<const char*>(value), size - 1);
        return LV2_STATE_SUCCESS;
    };
    REQUIRE(interface_of<LV2_State_Interface>(*descriptor_, LV2_STATE__interface)
                .save(instance_, store, &saving, 0, nullptr) == LV2_STATE_SUCCESS);
    return saving.state;
}

bool TestHost::restore(const State& state) {
    struct Restoring {
        std::map<LV2_URID, std::string> values;
        LV2_URID type;
    } restoring{{}, urid(LV2_ATOM__String)};
    for (const auto& [key, value] : state) restoring.values[urid(key)] = value;
    const auto retrieve = [](void* handle, std::uint32_t key, std::size_t* size,
                             std::uint32_t* type, std::uint32_t*) -> const void* {
        const Restoring& from = *static_cast<Restoring*>(handle);
        const auto found = from.values.find(key);
        if (found == from.values.end()) return nullptr;
        *size = found->second.size() + 1;
        *type = from.type;
        return found->second.c_str();
    };
    return interface_of<LV2_State_Interface>(*descriptor_, LV2_STATE__interface)
               .restore(instance_, retrieve, &restoring, 0, nullptr) == LV2_STATE_SUCCESS;
}

Audio rendered(const Settings& settings, const Audio& input) {
    Settings wet = settings;
    wet.gain_db += 20 * std::log10(std::exchange(wet.mix, 1));
    wet.keep_dry = false;
    Processor processor({}, {&wet, 1});
    const std::array from{input.front().data(), input.back().data()};
    Audio output(plugin::audio_outputs, input[0]);
    process_offline(processor, from.data(), targets(output).data(), input[0].size());

    const std::vector dry(input[0].size(),
                          static_cast<float>(settings.keep_dry ? 1 : 1 - settings.mix));
    for (std::size_t k = 0; k < output.size(); ++k) {
        kernels_for(most_frames)
            .multiply_add(from[k], dry.data(), output[k].data(), output[k].data(), dry.size());
    }
    return output;
}

}  // namespace ffdn::test
