# trivium_assets(SOURCE file...): writes the C++ file that defines tools/serve/assets.h.
function(trivium_assets source)
  set(data "")
  set(entries "")
  foreach(file IN LISTS ARGN)
    cmake_path(GET file FILENAME name)
    string(MAKE_C_IDENTIFIER "trivium_${name}" symbol)
    # ccache does not look into what the assembler includes.
    file(SHA1 ${file} digest)
    string(APPEND data
           "asm(\".pushsection .rodata\\n${symbol}: .incbin \\\"${file}\\\"\\n${symbol}_end:\\n\"\n"
           "    \".popsection\\n/* ${digest} */\");\n"
           "extern \"C\" const char ${symbol}[], ${symbol}_end[];\n")
    string(APPEND entries "  if (name == \"${name}\") return std::string_view(${symbol}, ${symbol}_end);\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "tools/serve/assets.h"

@data@
std::optional<std::string_view> trivium::serve::assetNamed(std::string_view name) {
@entries@  return std::nullopt;
}
]])
endfunction()
