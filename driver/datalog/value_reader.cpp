#include "driver/datalog/value_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/datalog/lower/lower.h"
#include "runtime/terms/leading_number.h"

namespace trivium::datalog {
namespace {

/// The usual spelling of a number that fits every integer type.
std::optional<int64_t> plainNumberIn(std::string_view text) {
  constexpr size_t kMostDigits = 9;
  if (text.empty() || text.size() > kMostDigits) return std::nullopt;
  int64_t number = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    number = 10 * number + (digit - '0');
  }
  return number;
}

}  // namespace

TermId ValueReader::whole(checked::TypeId type) {
  if (type == checked::kSymbol) return values_.symbol(rest_);
  if (type == checked::kNumber || type == checked::kUnsigned) {
    if (const std::optional<int64_t> plain = plainNumberIn(rest_)) return values_.integer(*plain);
  }
  const std::string_view all = rest_;
  const TermId value = field(type, "", 0);
  if (rest_.empty()) return value;
  const bool goesOnAsNumber = type < checked::kSymbol && rest_.find_first_of(".,'") == 0 &&
                              rest_.find_first_not_of("0123456789.,'") == std::string_view::npos;
  if (goesOnAsNumber) {
    throw BadFact{all, fmt::format("`{}` is no `{}`", all, values_.program.types[type].name),
                  "write digits without separators; only a `float` has a point"};
  }
  throw BadFact{all,
                fmt::format("expected only a value of type `{}`, but more follows it",
                            values_.program.types[type].name),
                "columns are separated by tabs, unless `.input` has the option `delimiter`"};
}

TermId ValueReader::number(checked::TypeId type) {
  const std::string& name = values_.program.types[type].name;
  const std::string_view start = rest();
  if (type == checked::kFloat) {
    if (const std::optional<float> value = rt::takeFloat(rest_)) return values_.floating(*value);
  } else if (const auto value = rt::takeInteger(rest_, type == checked::kUnsigned)) {
    if (*value == integerFor(checked::Bits{static_cast<uint32_t>(*value)}, type))
      return values_.integer(*value);
    const std::string_view digits = start.substr(0, start.size() - rest_.size());
    throw BadFact{digits, fmt::format("`{}` does not fit in the 32 bits of `{}`", digits, name)};
  }
  failExpecting(fmt::format("a value of type `{}`", name));
}

std::string_view ValueReader::rest() {
  take(rest_.find_first_not_of(" \t\r\n"));
  return rest_;
}

bool ValueReader::skip(std::string_view word) {
  return rest().starts_with(word) && !take(word.size()).empty();
}

void ValueReader::expect(std::string_view word) {
  if (!skip(word)) failExpecting(fmt::format("`{}`", word));
}

std::string_view ValueReader::quoted() {
  if (!rest().starts_with('"')) failExpecting("a symbol in quotes");
  for (size_t at = 1; at < rest_.size(); at += rest_[at] == '\\' ? 2 : 1) {
    if (rest_[at] == '"') return take(at + 1);
  }
  throw BadFact{rest_.substr(0, 1), "this quote is never closed"};
}

void ValueReader::failExpecting(std::string_view what, std::string help) {
  constexpr size_t kShownBytes = 40;
  const std::string_view next = rest();
  const std::string_view found =
      next.substr(0, std::min(next.find_first_of(" \t\r\n,])}", 1), kShownBytes));
  throw BadFact{found,
                fmt::format("expected {}, but found {}", what,
                            found.empty() ? "nothing" : fmt::format("`{}`", found)),
                std::move(help)};
}

void ValueReader::checkDepth(size_t depth) {
  constexpr size_t kDeepest = 2000;
  if (depth > kDeepest)
    throw BadFact{rest().substr(0, 1), fmt::format("values nest more than {} deep", kDeepest)};
}

TermId ValueReader::field(checked::TypeId type, std::string_view ends, size_t depth) {
  checkDepth(depth);
  switch (values_.program.types[type].kind) {
    case checked::Kind::Record: return record(type, depth);
    case checked::Kind::Adt: return branch(type, depth);
    case checked::Kind::Symbol: break;
    default: return number(type);
  }
  if (!rest().starts_with('"')) return values_.symbol(take(rest_.find_first_of(ends)));
  const std::string_view written = quoted();
  std::string text;
  for (size_t at = 1; at + 1 < written.size(); ++at)
    text += written[written[at] == '\\' ? ++at : at];
  return values_.symbol(text);
}

TermId ValueReader::record(checked::TypeId type, size_t depth) {
  if (skip("nil")) return values_.integer(checked::kNil);
  if (!skip("[")) failExpecting("`[` or `nil`");
  return fields(type, 0, ",]", depth);
}

TermId ValueReader::branch(checked::TypeId type, size_t depth) {
  const checked::Type& declared = values_.program.types[type];
  expect("$");
  const std::string_view name = take(rest().find_first_of(" \t(),]"));
  const auto found = std::ranges::find(declared.branches, name, &checked::Branch::name);
  if (found == declared.branches.end())
    throw BadFact{name, fmt::format("`{}` has no branch `{}`", declared.name, name)};
  const size_t position = found - declared.branches.begin();
  if (found->fields.empty() && !rest().starts_with('('))
    return values_.compound(type, position, {});
  expect("(");
  return fields(type, position, ",)", depth);
}

TermId ValueReader::fields(checked::TypeId type, size_t branch, std::string_view ends,
                           size_t depth) {
  std::vector<TermId> ids;
  for (const checked::Field& each : values_.program.types[type].branches[branch].fields) {
    if (!ids.empty()) expect(",");
    ids.push_back(field(each.type, ends, depth + 1));
  }
  expect(ends.substr(1));
  return values_.compound(type, branch, ids);
}

std::string_view ValueReader::take(size_t bytes) {
  const std::string_view taken = rest_.substr(0, bytes);
  rest_.remove_prefix(taken.size());
  return taken;
}

}  // namespace trivium::datalog
