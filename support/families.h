#pragma once

#include <cstdint>
#include <initializer_list>

namespace trivium {

/// Values for which generated code has one quick way.
enum class Family : uint8_t { Nodes, Integers, Decimals, Doubles, Strings, Moments };

/// Those that some values are expected to belong to. It is a guess: any other value is slower, and
/// still right.
class Families {
 public:
  constexpr Families(std::initializer_list<Family> some = {}) {
    for (const Family each : some) bits_ |= bitOf(each);
  }
  static constexpr Families all() { return Families(~0U); }

  constexpr bool has(Family family) const { return (bits_ & bitOf(family)) != 0; }
  constexpr Families operator|(Families other) const { return Families(bits_ | other.bits_); }
  constexpr Families operator&(Families other) const { return Families(bits_ & other.bits_); }
  constexpr bool operator==(const Families&) const = default;

 private:
  constexpr explicit Families(uint32_t bits) : bits_(bits) {}
  static constexpr uint32_t bitOf(Family family) { return 1U << static_cast<int>(family); }

  uint32_t bits_ = 0;
};

}  // namespace trivium
