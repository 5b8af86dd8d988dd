#pragma once

// The fields of a plain struct, found by the compiler, so that code which must reach all of them
// cannot miss a new one. A struct that this cannot take apart fails to compile.

#include <tuple>
#include <type_traits>
#include <utility>

namespace trivium {
namespace detail {

inline constexpr size_t kMostFields = 12;

struct Anything {
  template <class T>
  operator T() const;
};

/// The most initialisers that T takes.
template <class T, size_t... Each>
constexpr size_t countFields(std::index_sequence<Each...> /*each*/) {
  if constexpr (requires { T{(void(Each), Anything())...}; }) {
    return sizeof...(Each);
  } else {
    return countFields<T>(std::make_index_sequence<sizeof...(Each) - 1>());
  }
}

}  // namespace detail

/// A tuple of references.
template <class T>
  requires std::is_aggregate_v<T>
auto fieldsOf(T& whole) {
  constexpr size_t kCount =
      detail::countFields<std::remove_const_t<T>>(std::make_index_sequence<detail::kMostFields>());
#define TRIVIUM_FIELDS(count, ...)   \
  if constexpr (kCount == (count)) { \
    auto& [__VA_ARGS__] = whole;     \
    return std::tie(__VA_ARGS__);    \
  }
  TRIVIUM_FIELDS(1, a)
  TRIVIUM_FIELDS(2, a, b)
  TRIVIUM_FIELDS(3, a, b, c)
  TRIVIUM_FIELDS(4, a, b, c, d)
  TRIVIUM_FIELDS(5, a, b, c, d, e)
  TRIVIUM_FIELDS(6, a, b, c, d, e, f)
  TRIVIUM_FIELDS(7, a, b, c, d, e, f, g)
  TRIVIUM_FIELDS(8, a, b, c, d, e, f, g, h)
  TRIVIUM_FIELDS(9, a, b, c, d, e, f, g, h, i)
  TRIVIUM_FIELDS(10, a, b, c, d, e, f, g, h, i, j)
  TRIVIUM_FIELDS(11, a, b, c, d, e, f, g, h, i, j, k)
  TRIVIUM_FIELDS(12, a, b, c, d, e, f, g, h, i, j, k, l)
#undef TRIVIUM_FIELDS
  if constexpr (kCount == 0) {
    static_assert(std::is_empty_v<T>);
    return std::tuple();
  }
}

/// Whether T is `Template` of some arguments.
template <class T, template <class...> class Template>
inline constexpr bool kIsA = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsA<Template<Arguments...>, Template> = true;

}  // namespace trivium
