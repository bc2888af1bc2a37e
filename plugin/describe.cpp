// describe_plugin BUNDLE: writes the plug-in's Turtle files, from the parameter table and the
// factory presets. The build runs it.
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "core/parameters/text.hpp"
#include "core/parameters/words.hpp"
#include "plugin/state.hpp"
#include "server/settings/preset_file.hpp"

namespace ffdn::plugin {
namespace {

constexpr std::string_view prefixes = R"(@prefix atom: <http://lv2plug.in/ns/ext/atom#> .
@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix log: <http://lv2plug.in/ns/ext/log#> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix mod: <http://moddevices.com/ns/mod#> .
@prefix patch: <http://lv2plug.in/ns/ext/patch#> .
@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .
@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .
@prefix pset: <http://lv2plug.in/ns/ext/presets#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix state: <http://lv2plug.in/ns/ext/state#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
@prefix urid: <http://lv2plug.in/ns/ext/urid#> .
@prefix work: <http://lv2plug.in/ns/ext/worker#> .

)";

/// Each is a predicate and its objects.
using Statements = std::vector<std::string>;

std::string literal(std::string_view text) {
    std::string result = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') result += '\\';
        result += letter == '\n' ? ' ' : letter;
    }
    return result + '"';
}

std::string resource(std::string_view uri) { return "<" + std::string(uri) + ">"; }

std::string joined(const Statements& statements, std::string_view between) {
    std::string text;
    for (const std::string& statement : statements) {
        text += (text.empty() ? "" : std::string(between)) + statement;
    }
    return text;
}

std::string about(const std::string& subject, const Statements& statements) {
    return subject + "\n    " + joined(statements, " ;\n    ") + " .\n\n";
}

std::string group_uri(std::string_view symbol) {
    return resource("urn:ffdn:group:" + lower_case(symbol));
}

/// A group's symbol may not be a port's too, as `decay` is.
std::string group(std::string_view type, std::string_view symbol, std::string_view name) {
    return about(group_uri(symbol),
                 {"a " + std::string(type), "lv2:symbol " + literal(lower_case(symbol) + "_group"),
                  "lv2:name " + literal(name), "rdfs:label " + literal(name)});
}

std::string port(std::string_view types, std::size_t index, std::string_view symbol,
                 std::string_view name, const Statements& more) {
    const Statements first{"a " + std::string(types), "lv2:index " + std::to_string(index),
                           "lv2:symbol " + literal(symbol), "lv2:name " + literal(name),
                           joined(more, " ;\n        ")};
    return "lv2:port [\n        " + joined(first, " ;\n        ") + "\n    ]";
}

std::string scale_point(std::string_view label, double value) {
    return "lv2:scalePoint [ rdfs:label " + literal(label) + " ; rdf:value " +
           format_number(value) + " ]";
}

/// "Decay 125 Hz" for a band.
std::string label_of(const Control& control) {
    constexpr std::array<std::string_view, band_count> octaves{
        "31.5 Hz", "63 Hz", "125 Hz", "250 Hz", "500 Hz",
        "1 kHz",   "2 kHz", "4 kHz",  "8 kHz",  "16 kHz"};
    std::string label(control.parameter->label);
    if (control.parameter->kind != Kind::bands) return label;
    return label.substr(0, label.find(' ') + 1) + std::string(octaves[control.band]);
}

/// The range, and the kind of widget that suits it.
Statements scale_of(const Control& control) {
    const Parameter& parameter = *control.parameter;
    Statements scale;
    double maximum = parameter.maximum;
    if (parameter.kind == Kind::toggle) {
        scale.emplace_back("lv2:portProperty lv2:integer, lv2:toggled");
    } else if (parameter.kind == Kind::choice || parameter.kind == Kind::power_of_two) {
        scale.emplace_back("lv2:portProperty lv2:integer, lv2:enumeration");
        for (auto step = static_cast<int>(parameter.minimum); step <= parameter.maximum;
             step += parameter.kind == Kind::choice ? 1 : step) {
            if (!control.offers(step)) continue;
            maximum = step;
            scale.push_back(scale_point(format_value(parameter, maximum), maximum));
        }
    } else if (parameter.kind == Kind::integer) {
        scale.emplace_back("lv2:portProperty lv2:integer");
    } else if (parameter.taper() == Taper::logarithmic) {
        scale.emplace_back("lv2:portProperty pprops:logarithmic");
    }
    if (parameter.off_at) scale.push_back(scale_point("off", *parameter.off_at));
    scale.push_back("lv2:default " + format_number(control.value_in(default_settings())));
    scale.push_back("lv2:minimum " + format_number(parameter.minimum));
    scale.push_back("lv2:maximum " + format_number(maximum));
    return scale;
}

std::string control_port(const Control& control, std::size_t index) {
    const Parameter& parameter = *control.parameter;
    Statements more = scale_of(control);
    // LV2 has each of our units under the same name, in lower case.
    if (!parameter.unit.empty()) more.push_back("units:unit units:" + lower_case(parameter.unit));
    // None is pprops:expensive, since hosts offer no automation for such a port.
    more.push_back("pg:group " + group_uri(parameter.group));
    more.push_back("rdfs:comment " + literal(parameter.help));
    return port("lv2:InputPort, lv2:ControlPort", index, control.symbol, label_of(control), more);
}

Statements fixed_ports(const Variant& variant) {
    Statements ports;
    const auto audio = [&](std::string_view direction, std::string_view symbol,
                           std::string_view name, std::string_view in_group,
                           const std::string& place) {
        ports.push_back(port(std::string(direction) + ", lv2:AudioPort", ports.size(), symbol, name,
                             {"pg:group " + group_uri(in_group), "lv2:designation " + place}));
    };
    if (variant.inputs == 1) {
        audio("lv2:InputPort", "in", "In", "mono_in", "pg:center");
    } else {
        audio("lv2:InputPort", "in_l", "In left", "stereo_in", "pg:left");
        audio("lv2:InputPort", "in_r", "In right", "stereo_in", "pg:right");
    }
    audio("lv2:OutputPort", "out_l", "Out left", "stereo_out", "pg:left");
    audio("lv2:OutputPort", "out_r", "Out right", "stereo_out", "pg:right");

    const Statements messages{"atom:bufferType atom:Sequence", "atom:supports patch:Message",
                              "lv2:designation lv2:control",
                              "lv2:portProperty lv2:connectionOptional"};
    ports.push_back(port("lv2:InputPort, atom:AtomPort", variant.messages_in(), "control",
                         "Control", messages));
    ports.push_back(port("lv2:OutputPort, atom:AtomPort", variant.messages_out(), "notify",
                         "Notify", messages));
    ports.push_back(
        port("lv2:InputPort, lv2:ControlPort", variant.enabled(), "enabled", "Enabled",
             {"lv2:designation lv2:enabled", "lv2:portProperty lv2:integer, lv2:toggled",
              "lv2:default 1", "lv2:minimum 0", "lv2:maximum 1"}));
    return ports;
}

std::string plugin_text(const Variant& variant) {
    Statements statements{
        "a lv2:Plugin, lv2:ReverbPlugin, doap:Project",
        "doap:name " + literal(variant.name),
        "doap:maintainer [ foaf:name " + literal("The ffdnd authors") + " ]",
        "doap:license <https://spdx.org/licenses/MIT>",
        "rdfs:comment " + literal("A reverb built on filter feedback delay networks"),
        "lv2:minorVersion " + std::to_string(FFDN_LV2_MINOR_VERSION),
        "lv2:microVersion " + std::to_string(FFDN_LV2_MICRO_VERSION),
        // Not state:threadSafeRestore, with which the console jalv 1.6.6 drops a preset's controls.
        // Not lv2:hardRTCapable either, since with no worker `run` has to design.
        "lv2:optionalFeature urid:map, work:schedule, log:log",
        "lv2:extensionData work:interface, state:interface",
        "patch:writable " + resource(preset_file_uri),
        "pg:mainInput " + group_uri(variant.inputs == 1 ? "mono_in" : "stereo_in"),
        "pg:mainOutput " + group_uri("stereo_out"),
        joined(fixed_ports(variant), " ;\n    "),
    };
    for (std::size_t k = 0; k < controls().size(); ++k) {
        statements.push_back(control_port(controls()[k], variant.control_port(k)));
    }
    statements.push_back(port(
        "lv2:InputPort, lv2:ControlPort", variant.free_wheeling(), "free_wheeling", "Free-wheeling",
        {"lv2:designation lv2:freeWheeling",
         "lv2:portProperty lv2:integer, lv2:toggled, lv2:connectionOptional, pprops:notOnGUI",
         "lv2:default 0", "lv2:minimum 0", "lv2:maximum 1"}));
    return about(resource(variant.uri), statements);
}

std::string description_text() {
    std::string text =
        about(resource(preset_file_uri),
              {"a lv2:Parameter", "rdfs:label \"Preset file\"", "rdfs:range atom:Path",
               "mod:fileTypes " + literal("yaml"),
               "rdfs:comment " + literal("Each of its values holds until that control moves")}) +
        // LV2's validator doesn't know MOD's vocabulary.
        about("mod:fileTypes", {"a rdf:Property", "rdfs:label \"File types\""}) +
        about(resource(preset_text_uri), {"a rdf:Property", "rdfs:label \"Loaded preset\""}) +
        group("pg:InputGroup, pg:MonoGroup", "mono_in", "In") +
        group("pg:InputGroup, pg:StereoGroup", "stereo_in", "In") +
        group("pg:OutputGroup, pg:StereoGroup", "stereo_out", "Out");
    std::string_view last;
    for (const Parameter& parameter : parameters()) {
        if (parameter.group == last) continue;
        last = parameter.group;
        text += group("pg:InputGroup", last, last);
    }
    for (const Variant& variant : variants) text += plugin_text(variant);
    return text;
}

/// As in the daemon, it leaves `mix`, `gain` and the switches alone. Its state unloads any file.
std::string preset_values(const std::string& uri, const Statements& heading, const Preset& preset) {
    Statements statements = heading;
    statements.push_back("rdfs:comment " + literal(preset.description));
    statements.push_back("state:state [ " + resource(preset_text_uri) + " \"\" ]");
    for (const Control& control : controls()) {
        if (control.parameter->scope != Scope::preset) continue;
        statements.push_back("lv2:port [ lv2:symbol " + literal(control.symbol) + " ; pset:value " +
                             format_number(control.value_in(preset.settings)) + " ]");
    }
    return about(uri, statements);
}

void write_turtle(const std::filesystem::path& file, const std::string& text) {
    std::filesystem::create_directories(file.parent_path());
    std::ofstream stream(file);
    stream << prefixes << text << std::flush;
    if (!stream) throw FileError(file.string(), "can't write it");
}

void write_bundle(const std::filesystem::path& bundle) {
    write_turtle(bundle / "ffdn.ttl", description_text());
    std::string manifest;
    for (const Variant& variant : variants) {
        manifest += about(resource(variant.uri),
                          {"a lv2:Plugin", "lv2:binary <ffdn.so>", "rdfs:seeAlso <ffdn.ttl>"});
    }
    for (const BuiltInFile& file : factory_preset_files()) {
        const Preset preset = parse_preset(file.text, file.name);
        const std::string path = "presets/" + preset.name + ".ttl";
        std::string values;
        // One for each variant, since a host takes a preset's first plug-in for its only one.
        for (const Variant& variant : variants) {
            const std::string uri = resource(variant.uri + (":preset:" + preset.name));
            Statements heading{"a pset:Preset", "lv2:appliesTo " + resource(variant.uri),
                               "rdfs:label " + literal(preset.name)};
            values += preset_values(uri, heading, preset);
            heading.push_back("rdfs:seeAlso " + resource(path));
            manifest += about(uri, heading);
        }
        write_turtle(bundle / path, values);
    }
    // Last, because the build takes it for the whole.
    write_turtle(bundle / "manifest.ttl", manifest);
}

}  // namespace
}  // namespace ffdn::plugin

int main(int count, char** words) {
    try {
        if (count != 2) throw std::invalid_argument("name the bundle's folder");
        ffdn::plugin::write_bundle(words[1]);
        return 0;
    } catch (const std::exception& error) {
        std::cerr << "describe_plugin: " << error.what() << '\n';
        return 1;
    }
}
