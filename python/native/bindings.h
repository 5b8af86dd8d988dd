#pragma once

#include <nanobind/nanobind.h>

#include <string_view>

namespace trivium::python {

namespace nb = nanobind;

/// Malformed UTF-8 becomes U+FFFD.
nb::str textOf(std::string_view bytes);

void bindDatalog(nb::module_& module);
void bindDecoder(nb::module_& module);
void bindProofs(nb::module_& module);
void bindSpark(nb::module_& module);
void bindSparkDatalog(nb::module_& module);
void bindTables(nb::module_& module);

}  // namespace trivium::python
