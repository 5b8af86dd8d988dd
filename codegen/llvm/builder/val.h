#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include "codegen/llvm/builder/instructions.h"

namespace trivium::codegen {

template <class T>
constexpr Scalar scalarOf() {
  if constexpr (std::is_void_v<T>) {
    return Scalar::Void;
  } else if constexpr (std::is_pointer_v<T>) {
    return Scalar::Pointer;
  } else if constexpr (std::is_same_v<T, bool>) {
    return Scalar::Bool;
  } else if constexpr (std::is_same_v<T, double>) {
    return Scalar::Double;
  } else {
    static_assert(std::is_integral_v<T> || std::is_enum_v<T>);
    return static_cast<Scalar>(static_cast<int>(Scalar::Bits8) + std::countr_zero(sizeof(T)));
  }
}

/// Where the C++ compiler put a member, so that no layout is spelled out twice.
template <class Struct, class Member>
size_t offsetOf(Member Struct::* member) {
  static const Struct sample{};
  return reinterpret_cast<const char*>(&(sample.*member)) - reinterpret_cast<const char*>(&sample);
}

/// A T that exists when the query runs. Its operators emit instructions, and take a Val or a
/// constant of the same type: passing a row number for a TermId does not compile.
template <class T>
class Val {
  using Raw = Instructions::Raw;
  using Pointee = std::remove_pointer_t<T>;

 public:
  /// A Val or a constant.
  class Operand {
   public:
    template <class From>
      requires std::is_same_v<From, T> ||
               (std::is_pointer_v<From> && std::is_convertible_v<From, T>)
    Operand(Val<From> value) : raw_(value.raw()) {}
    Operand(T constant) : constant_(constant) {}

    Raw in(Instructions& code) const {
      if (raw_) return raw_;
      if constexpr (std::is_pointer_v<T> || std::is_same_v<T, double>) {
        return code.constant(scalarOf<T>(), std::bit_cast<uint64_t>(constant_));
      } else {
        return code.constant(scalarOf<T>(), static_cast<uint64_t>(constant_));
      }
    }

   private:
    Raw raw_ = nullptr;
    T constant_{};
  };

  Val(Instructions& code, Raw raw) : code_(&code), raw_(raw) {}

  Raw raw() const { return raw_; }
  /// For readers of the generated code.
  Val named(std::string_view name) const {
    code_->name(raw_, name);
    return *this;
  }

  /// The same number.
  template <class To>
  Val<To> as() const {
    return {*code_, code_->convert(raw_, scalarOf<To>(), std::is_signed_v<T>)};
  }
  /// The same bits.
  template <class To>
  Val<To> bitsAs() const {
    return {*code_, code_->reinterpret(raw_, scalarOf<To>())};
  }

  Val calculate(Arithmetic operation, Operand other) const {
    return {*code_, code_->calculate(operation, raw_, other.in(*code_))};
  }
  /// The result, and whether it overflowed.
  std::pair<Val, Val<bool>> calculateChecked(Arithmetic operation, Val other) const {
    const auto [result, overflowed] = code_->calculateChecked(operation, raw_, other.raw_);
    return {{*code_, result}, {*code_, overflowed}};
  }
  Val operator+(Operand other) const { return calculate(Arithmetic::Add, other); }
  Val operator-(Operand other) const { return calculate(Arithmetic::Subtract, other); }
  Val operator*(Operand other) const { return calculate(Arithmetic::Multiply, other); }
  Val operator&(Operand other) const { return calculate(Arithmetic::And, other); }
  Val operator|(Operand other) const { return calculate(Arithmetic::Or, other); }
  Val operator^(Operand other) const { return calculate(Arithmetic::Xor, other); }
  Val operator<<(Operand other) const { return calculate(Arithmetic::ShiftLeft, other); }
  Val operator>>(Operand other) const { return calculate(Arithmetic::ShiftRight, other); }
  /// Of conditions; both sides are evaluated.
  Val operator&&(Val other) const
    requires std::is_same_v<T, bool>
  {
    return *this & other;
  }
  Val operator||(Val other) const
    requires std::is_same_v<T, bool>
  {
    return *this | other;
  }
  Val operator!() const
    requires std::is_same_v<T, bool>
  {
    return *this ^ true;
  }

  Val<bool> compare(Relation relation, Operand other) const {
    return {*code_, code_->compare(relation, raw_, other.in(*code_), std::is_signed_v<T>)};
  }
  Val<bool> operator==(Operand other) const { return compare(Relation::Equal, other); }
  Val<bool> operator!=(Operand other) const { return compare(Relation::Unequal, other); }
  Val<bool> operator<(Operand other) const { return compare(Relation::Less, other); }
  Val<bool> operator<=(Operand other) const { return compare(Relation::LessOrEqual, other); }
  Val<bool> operator>(Operand other) const { return Val(*code_, other.in(*code_)) < *this; }
  Val<bool> operator>=(Operand other) const { return Val(*code_, other.in(*code_)) <= *this; }

  /// This value if `condition` holds, and otherwise `other`.
  Val ifElse(Val<bool> condition, Operand other) const {
    return {*code_, code_->select(condition.raw(), raw_, other.in(*code_))};
  }
  Val min(Operand other) const { return ifElse(*this < other, other); }
  Val max(Operand other) const { return ifElse(*this > other, other); }

  // The rest is for pointers.

  /// Steps over `index` groups of `stride` elements.
 template <std::integral Index>
  Val at(Val<Index> index, size_t stride = 1) const {
    return {*code_,
            code_->element(raw_, index.template as<uint64_t>().raw(), stride * sizeof(Pointee))};
  }
  Val at(uint64_t index) const {
    return at(Val<uint64_t>(*code_, code_->constant(Scalar::Bits64, index)));
  }

  auto load() const { return loadFrom(false); }
  auto loadShared() const { return loadFrom(true); }
  /// The address need not be valid.
  void prefetch() const { code_->prefetch(raw_); }
  template <class Index>
  auto operator[](Index index) const {
    return at(index).load();
  }
  template <class Stored = Pointee>
  void store(typename Val<Stored>::Operand value) const {
    code_->store(value.in(*code_), raw_);
  }
  template <class Stored = Pointee>
  void storeShared(typename Val<Stored>::Operand value) const {
    code_->store(value.in(*code_), raw_, true);
  }
  template <class Stored = Pointee>
  Val<Stored> fetchAndAdd(typename Val<Stored>::Operand value) const {
    return {*code_, code_->fetchAndAdd(raw_, value.in(*code_))};
  }

  template <class Struct, class Member>
  Val<Member*> field(Member Struct::* member) const {
    static_assert(std::is_same_v<Struct, std::remove_const_t<Pointee>>);
    return bitsAs<char*>().at(offsetOf(member)).template bitsAs<Member*>();
  }
  template <class Struct, class Member>
  Val<Member> get(Member Struct::* member) const {
    return field(member).load();
  }

 private:
  auto loadFrom(bool shared) const {
    using Loaded = std::remove_const_t<Pointee>;
    return Val<Loaded>(*code_, code_->load(scalarOf<Loaded>(), raw_, shared));
  }

  Instructions* code_;
  Raw raw_;
};

template <class T>
using Operand = typename Val<T>::Operand;

/// A variable of the generated function. It ends up in a register.
template <class T>
class Local {
 public:
  explicit Local(Val<T*> address) : address_(address) {}

  Val<T> operator*() const { return address_.load(); }
  void set(Operand<T> value) const { address_.store(value); }
  void add(Operand<T> value) const { set(**this + value); }

 private:
  Val<T*> address_;
};

}  // namespace trivium::codegen
