#include "driver/query/arguments.h"

#include "support/reflection.h"

namespace trivium {
namespace {

template <class T>
void substitute(T& value, const Substitution& arguments) {
  const auto inEach = [&](auto&... parts) { (substitute(parts, arguments), ...); };
  if constexpr (std::is_same_v<T, Term>) {
    value = substituted(value, arguments);
  } else if constexpr (kIsA<T, std::optional>) {
    if (value) inEach(*value);
  } else if constexpr (kIsA<T, std::variant>) {
    std::visit(inEach, value);
  } else if constexpr (kIsA<T, std::vector>) {
    for (auto& element : value) inEach(element);
  } else if constexpr (!std::is_scalar_v<T> && !std::is_same_v<T, std::string>) {
    std::apply(inEach, fieldsOf(value));
  }
}

}  // namespace

rt::Manifest withArguments(rt::Manifest manifest, const Substitution& arguments) {
  if (!arguments.empty()) substitute(manifest, arguments);
  return manifest;
}

}  // namespace trivium
