"""What the scripts install on each kind of machine, and what CMake refuses."""

from harness import ROOT, run


def test_a_32_bit_compiler_gets_one_clear_line(tmp_path):
    # A static library needs no 32-bit C library to link with.
    result = run("cmake", "-S", ROOT, "-B", tmp_path, "-G", "Ninja", "-DCMAKE_CXX_FLAGS=-m32",
                 "-DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY", status=1)
    assert result.stderr.count("CMake Error") == 1
    assert "  ffdnd needs a 64-bit system, and this compiler builds for 32 bits.\n" in result.stderr
