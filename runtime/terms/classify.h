#pragma once

#include <string_view>

#include "runtime/terms/value.h"

namespace trivium::rt {

/// The tag and payload of the term with this canonical text. Beyond what Kind says:
///
///   Decimal               the mantissa, without trailing zeros; the detail is the scale
///   String, LangString    the first eight bytes of the content, which order as an unsigned number;
///                         the detail is the number of the language (language_tag.h), or zero
///   DateTime, Date, Time  microseconds since 1970 in UTC; the detail holds flags
///   all others            zero, so that the value has to be read from the text
Value classify(std::string_view text);

/// The name of an XML Schema datatype, such as `integer`. Empty for any other IRI.
std::string_view xsdName(std::string_view datatype);

}  // namespace trivium::rt
