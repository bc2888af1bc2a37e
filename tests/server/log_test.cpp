#include "server/common/log.hpp"

#include <string>

#include "tests/support/catch.hpp"

using ffdn::log::printable;

TEST_CASE("The log keeps ordinary text in any script") {
    const std::string text = "Große Kirche, 大聖堂 🎹 100% {}";
    CHECK(printable(text) == text);
}

TEST_CASE("No text can start a log line or steer a terminal") {
    CHECK(printable("a\n<3>b\r") == "a\\x0a<3>b\\x0d");
    CHECK(printable("\x1b[2J\x7f") == "\\x1b[2J\\x7f");
    CHECK(printable(std::string("a\0b", 3)) == "a\\x00b");
    CHECK(printable("\xc2\x85") == "\\xc2\\x85");
    CHECK(printable("\xe2\x80\xa8") == "\\xe2\\x80\\xa8");
}

TEST_CASE("Broken UTF-8 is spelt out in the log") {
    CHECK(printable("caf\xe9") == "caf\\xe9");
    CHECK(printable("\xe0\x80\x8a") == "\\xe0\\x80\\x8a");
    CHECK(printable("\xed\xa0\x80") == "\\xed\\xa0\\x80");
    CHECK(printable("\xf0\x9f") == "\\xf0\\x9f");
}
