#include "driver/datalog/row_writer.h"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "runtime/terms/tuple.h"

namespace trivium::datalog {

void RowWriter::append(std::string& out, const std::vector<checked::Field>& columns,
                       std::span<const TermId> row) {
  if (isJson_) out += channel_.hasObjectRows ? '{' : '[';
  if (!isJson_ && columns.empty()) out += "()";
  for (size_t i = 0; i < columns.size(); ++i) {
    if (i > 0) out += isJson_ ? std::string_view(", ") : channel_.delimiter;
    appendKey(out, columns[i]);
    const bool isQuoted = channel_.isRfc4180 && columns[i].type >= checked::kSymbol;
    if (isQuoted) out += '"';
    appendCell(out, columns[i].type, row[i]);
    if (isQuoted) out += '"';
  }
  if (isJson_) out += channel_.hasObjectRows ? '}' : ']';
}

void RowWriter::appendCell(std::string& out, checked::TypeId type, TermId value) {
  start(out, type, value);
  while (!open_.empty()) {
    Open& inner = open_.back();
    if (inner.written == inner.fields->size()) {
      out += inner.closing;
      open_.pop_back();
      continue;
    }
    if (inner.written > 0) out += ", ";
    const checked::Field& field = (*inner.fields)[inner.written];
    appendKey(out, field);
    start(out, field.type, rt::fieldOf(inner.tuple, inner.first + inner.written++));
  }
}

void RowWriter::start(std::string& out, checked::TypeId type, TermId value) {
  const checked::Type& declared = program_.types[type];
  const rt::Value known = dictionary_.value(value);
  if (type > checked::kSymbol) return startCompound(out, declared, value);
  if (known.tag.kind != (type == checked::kSymbol ? rt::Kind::String : rt::Kind::Integer))
    refuseValue(declared);
  if (type == checked::kSymbol)
    return appendSymbol(out, TermView(dictionary_.text(value)).content());
  if (type != checked::kFloat) {
    const fmt::format_int digits(known.payload);
    out.append(digits.data(), digits.size());
    return;
  }
  const double number = std::bit_cast<float>(static_cast<uint32_t>(known.payload));
  out += isJson_ && !std::isfinite(number) ? "null" : fmt::format("{:.9g}", number);
}

void RowWriter::startCompound(std::string& out, const checked::Type& type, TermId value) {
  const rt::Kind kind = dictionary_.value(value).tag.kind;
  if (type.kind == checked::Kind::Record && kind == rt::Kind::Integer) {
    out += isJson_ ? "null" : "nil";
    return;
  }
  if (kind != rt::Kind::Blank) refuseValue(type);
  const std::string_view tuple = dictionary_.text(value);
  if (type.kind == checked::Kind::Record) {
    out += channel_.hasObjectRows ? '{' : '[';
    open_.push_back({&type.branches.front().fields, tuple, 0, channel_.hasObjectRows ? '}' : ']'});
    return;
  }
  const size_t position = dictionary_.value(rt::fieldOf(tuple, 0)).payload;
  if (position >= type.branches.size()) refuseValue(type);
  const checked::Branch& branch = type.branches[position];
  out.append("$").append(branch.name);
  if (branch.fields.empty()) return;
  out += '(';
  open_.push_back({&branch.fields, tuple, 1, ')'});
}

void RowWriter::appendSymbol(std::string& out, std::string_view text) const {
  if (!isJson_ && !channel_.isRfc4180) {
    out += spellSymbol ? std::string_view(spellSymbol(text)) : text;
    return;
  }
  const std::string_view quote = isJson_ ? "\"" : open_.empty() ? "" : "\"\"";
  out += quote;
  for (const char c : text) {
    if (isJson_ && static_cast<unsigned char>(c) < ' ') {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
      continue;
    }
    if (c == '"' || (isJson_ && c == '\\')) out += isJson_ ? "\\" : "\\\"";
    out += c;
  }
  out += quote;
}

void RowWriter::appendKey(std::string& out, const checked::Field& field) const {
  if (channel_.hasObjectRows) out += fmt::format("\"{}\": ", field.name);
}

void RowWriter::refuseValue(const checked::Type& type) const {
  throw Error(
      {.message = fmt::format("`{}` holds a value that is no `{}`", channel_.name, type.name),
       .location = program_.locate(channel_.place),
       .help = "it comes from an `as` that names the wrong type"});
}

}  // namespace trivium::datalog
