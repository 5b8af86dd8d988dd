#pragma once

// Values as bytes and back, between programs of one build. It takes numbers, terms, the standard
// containers and plain structs of these. Any other type fails to compile.

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>

#include "support/reflection.h"
#include "trivium/term.h"

namespace trivium {

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
void encode(const T& value, std::string& bytes) {
  if constexpr (Scalar<T>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  } else if constexpr (std::is_same_v<T, Term>) {
    encode(value.text(), bytes);
  } else if constexpr (kIsA<T, std::optional>) {
    encode(value.has_value(), bytes);
    if (value) encode(*value, bytes);
  } else if constexpr (kIsA<T, std::variant>) {
    encode(value.index(), bytes);
    std::visit([&](const auto& alternative) { encode(alternative, bytes); }, value);
  } else if constexpr (kIsA<T, std::pair>) {
    encode(value.first, bytes);
    encode(value.second, bytes);
  } else if constexpr (requires { value.begin(); }) {
    encode(value.size(), bytes);
    for (const auto& element : value) encode(element, bytes);
  } else {
    std::apply([&](const auto&... fields) { (encode(fields, bytes), ...); }, fieldsOf(value));
  }
}

/// Reads what `encode` wrote. Throws std::length_error if the bytes end early.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T read() {
    if constexpr (Scalar<T>) {
      T number;
      take(sizeof number).copy(reinterpret_cast<char*>(&number), sizeof number);
      return number;
    } else if constexpr (std::is_same_v<T, Term>) {
      return Term::fromText(read<std::string>());
    } else if constexpr (kIsA<T, std::optional>) {
      return read<bool>() ? T(read<typename T::value_type>()) : std::nullopt;
    } else if constexpr (kIsA<T, std::variant>) {
      return readAlternative<T>(read<size_t>());
    } else if constexpr (kIsA<T, std::pair>) {
      return T{read<std::remove_const_t<typename T::first_type>>(),
               read<typename T::second_type>()};
    } else if constexpr (requires(T container) { container.begin(); }) {
      T container;
      for (auto left = read<size_t>(); left > 0; --left)
        container.insert(container.end(), read<typename T::value_type>());
      return container;
    } else {
      return readFields<T>(std::type_identity<decltype(fieldsOf(std::declval<T&>()))>());
    }
  }

 private:
  std::string_view take(size_t count) {
    if (count > rest_.size()) throw std::length_error("an encoded value ends early");
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  template <class Variant, size_t Index = 0>
  Variant readAlternative(size_t index) {
    if constexpr (Index + 1 < std::variant_size_v<Variant>) {
      if (index > Index) return readAlternative<Variant, Index + 1>(index);
    }
    return Variant(std::in_place_index<Index>, read<std::variant_alternative_t<Index, Variant>>());
  }

  /// Braces evaluate from left to right.
  template <class T, class... Fields>
  T readFields(std::type_identity<std::tuple<Fields&...>> /*fields*/) {
    return T{read<Fields>()...};
  }

  std::string_view rest_;
};

}  // namespace trivium
