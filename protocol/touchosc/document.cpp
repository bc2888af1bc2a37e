#include "protocol/touchosc/document.hpp"

#include <array>
#include <random>
#include <stdexcept>
#include <string_view>

#include <zlib.h>

#include "core/network/network.hpp"
#include "core/parameters/text.hpp"

namespace ffdn::touchosc {
namespace {

std::string element(const std::string& name, const std::string& content) {
    return "<" + name + ">" + content + "</" + name + ">";
}

std::string number(const std::string& name, double value) {
    return element(name, format_number(value));
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
}

/// Keeps any preset name text: it can't end the section, or hold what XML forbids.
std::string character_data(std::string text) {
    replace_all(text, "]]>", "]]]]><![CDATA[>");
    replace_all(text, "\xEF\xBF\xBE", "?");
    replace_all(text, "\xEF\xBF\xBF", "?");
    return "<![CDATA[" + text + "]]>";
}

std::string property_xml(const std::string& key, const Property& property) {
    constexpr std::array<char, std::variant_size_v<Property>> codes{'b', 'i', 'f', 's', 'r', 'c'};
    const std::string value =
        std::visit(Overloaded{
                       [](const std::string& text) { return character_data(text); },
                       [](const Frame& frame) {
                           return number("x", frame.x) + number("y", frame.y) +
                                  number("w", frame.width) + number("h", frame.height);
                       },
                       [](const Colour& colour) {
                           return number("r", colour.red) + number("g", colour.green) +
                                  number("b", colour.blue) + number("a", colour.alpha);
                       },
                       [](auto plain) { return format_number(plain); },
                   },
                   property);
    return std::string("<property type='") + codes[property.index()] + "'>" +
           element("key", character_data(key)) + element("value", value) + "</property>";
}

std::string value_xml(const std::string& key, const std::string& initial) {
    return element("value", element("key", character_data(key)) + number("locked", 0) +
                                number("lockedDefaultCurrent", key == "text") +
                                element("default", character_data(initial)) +
                                number("defaultPull", 0));
}

std::string partial_xml(const Binding& part) {
    return element("partial", element("type", part.constant ? "CONSTANT" : "VALUE") +
                                  element("conversion", part.conversion) +
                                  element("value", character_data(part.value)) +
                                  number("scaleMin", part.minimum) +
                                  number("scaleMax", part.maximum));
}

std::string binding_xml(const Binding& binding) {
    // All five connections are on, so the user may set up any of them.
    std::string xml = number("enabled", 1) + number("send", binding.send) +
                      number("receive", binding.receive) + number("feedback", 0) +
                      element("connections", "11111");
    const std::string watched = binding.constant ? "x" : binding.value;
    xml += element("triggers", element("trigger", element("var", character_data(watched)) +
                                                      element("condition", binding.condition)));
    const Binding path{
        .address = {}, .constant = true, .value = binding.address, .conversion = "STRING"};
    return element("osc", xml + element("path", partial_xml(path)) +
                              element("arguments", partial_xml(binding)));
}

std::string uuid(std::mt19937& random) {
    constexpr std::string_view hex = "0123456789abcdef";
    std::string text = "xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx";
    for (char& digit : text) {
        if (digit == 'x') digit = hex[random() % hex.size()];
    }
    return text;
}

std::string control_xml(const Control& control, std::mt19937& random) {
    std::string xml = "<node ID='" + uuid(random) + "' type='" + control.type + "'>";
    const auto add_list = [&xml](const std::string& name, const auto& items, auto write) {
        std::string content;
        for (const auto& item : items) content += write(item);
        if (!content.empty()) xml += element(name, content);
    };
    add_list("properties", control.properties,
             [](const auto& entry) { return property_xml(entry.first, entry.second); });
    add_list("values", control.values,
             [](const auto& entry) { return value_xml(entry.first, entry.second); });
    add_list("messages", control.bindings, binding_xml);
    add_list("children", control.children,
             [&random](const Control& child) { return control_xml(child, random); });
    return xml + "</node>";
}

}  // namespace

std::string document_bytes(const Control& root) {
    std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): IDs need only differ.
    const std::string xml = "<?xml version='1.0' encoding='UTF-8'?><lexml version='3'>" +
                            control_xml(root, random) + "</lexml>";
    uLongf size = compressBound(xml.size());
    std::string bytes(size, '\0');
    if (compress(reinterpret_cast<Bytef*>(bytes.data()), &size,
                 reinterpret_cast<const Bytef*>(xml.data()), xml.size()) != Z_OK) {
        throw std::runtime_error("zlib could not compress the layout");
    }
    bytes.resize(size);
    return bytes;
}

}  // namespace ffdn::touchosc
