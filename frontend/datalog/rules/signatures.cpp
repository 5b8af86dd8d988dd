#include "frontend/datalog/rules/signatures.h"

#include <stdexcept>

namespace trivium::frontend::datalog {

Signature signatureOf(Functor functor) {
  using Operands = std::vector<Kinds>;
  constexpr Kinds kInteger = kindsOf(Kind::Number), kText = kindsOf(Kind::Symbol);
  switch (functor) {
    case Functor::Negate: return {kindsOf(Kind::Number, Kind::Float)};
    case Functor::Add:
    case Functor::Min:
    case Functor::Max: return {kPrimitive};
    case Functor::Subtract:
    case Functor::Multiply:
    case Functor::Divide:
    case Functor::Power: return {kNumeric};
    case Functor::Modulo:
    case Functor::BitNot:
    case Functor::BitAnd:
    case Functor::BitOr:
    case Functor::BitXor:
    case Functor::ShiftLeft:
    case Functor::ShiftRight:
    case Functor::ShiftRightUnsigned:
    case Functor::Not:
    case Functor::And:
    case Functor::Or:
    case Functor::Xor: return {kIntegral};
    case Functor::Concatenate: return {kText};
    case Functor::Length: return {kInteger, Operands{kText}};
    case Functor::Substring: return {kText, Operands{kText, kInteger, kInteger}};
    case Functor::Ordinal: return {kInteger, Operands{kAnyKind}};
    case Functor::Counter: return {kInteger, Operands{}};
    case Functor::ToNumber: return {kInteger, Operands{kPrimitive}};
    case Functor::ToUnsigned: return {kindsOf(Kind::Unsigned), Operands{kPrimitive}};
    case Functor::ToFloat: return {kindsOf(Kind::Float), Operands{kPrimitive}};
    case Functor::ToSymbol: return {kText, Operands{kPrimitive}};
    case Functor::Reinterpret: return {kAnyKind, Operands{kAnyKind}};
  }
  throw std::logic_error("a functor has no signature");
}

}  // namespace trivium::frontend::datalog
