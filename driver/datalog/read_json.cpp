// The declared types say what must come next, so each mistake has its place.

#include <fmt/core.h>

#include <algorithm>

#include "driver/datalog/inputs.h"
#include "driver/datalog/value_reader.h"
#include "runtime/net/json_document.h"

namespace trivium::datalog {
namespace {

class JsonRowReader {
 public:
  JsonRowReader(ValueMaker& values, std::string_view text) : values_(values), in_(values, text) {}

  void readInto(const std::vector<checked::Field>& columns, RowWords& rows) {
    in_.skip("\xEF\xBB\xBF");
    in_.expect("[");
    if (!in_.skip("]")) {
      do appendRow(rows, fields(columns, 0));
      while (in_.skip(","));
      in_.expect("]");
    }
    if (!in_.rest().empty()) in_.failExpecting("the end of the file");
  }

 private:
  std::vector<TermId> fields(const std::vector<checked::Field>& declared, size_t depth) {
    in_.checkDepth(depth);
    const bool isByName = in_.skip("{");
    if (!isByName && !in_.skip("[")) in_.failExpecting("`[` or `{`");
    std::vector<TermId> ids(declared.size());
    for (size_t count = 0; count < declared.size(); ++count) {
      if (count > 0) in_.expect(",");
      const size_t position = isByName ? positionNamed(declared, ids) : count;
      ids[position] = value(declared[position].type, depth);
    }
    in_.expect(isByName ? "}" : "]");
    return ids;
  }

  size_t positionNamed(const std::vector<checked::Field>& declared,
                       const std::vector<TermId>& ids) {
    const std::string_view written = in_.quoted();
    const std::string name = contentOf(written);
    const size_t position =
        std::ranges::find(declared, name, &checked::Field::name) - declared.begin();
    if (position == declared.size())
      throw BadFact{written, fmt::format("no column or field is named `{}`", name)};
    if (ids[position] != TermId::Unbound)
      throw BadFact{written, fmt::format("`{}` is given twice", name)};
    in_.expect(":");
    return position;
  }

  TermId value(checked::TypeId type, size_t depth) {
    const checked::Type& declared = values_.program.types[type];
    switch (declared.kind) {
      case checked::Kind::Symbol: return values_.symbol(contentOf(in_.quoted()));
      case checked::Kind::Record:
        if (in_.skip("null")) return values_.integer(checked::kNil);
        return values_.compound(type, 0, fields(declared.branches.front().fields, depth + 1));
      case checked::Kind::Adt:
        throw BadFact{in_.rest().substr(0, 1),
                      fmt::format("the ADT `{}` cannot be read from JSON", declared.name),
                      "use a delimited file"};
      default: return in_.number(type);
    }
  }

  static std::string contentOf(std::string_view quoted) {
    const std::optional<rt::JsonDocument> string = rt::JsonDocument::parse(quoted);
    if (!string) throw BadFact{quoted, "this is not a string of JSON"};
    return string->termsAt({}).at(0).view().content();
  }

  ValueMaker& values_;
  ValueReader in_;
};

}  // namespace

void readJson(const FactFile& file, ValueMaker& values, RowWords& rows) {
  std::string text;
  while (file.readMore(text)) continue;
  try {
    JsonRowReader(values, text).readInto(file.relation.columns, rows);
  } catch (const BadFact& bad) {
    const Span span{static_cast<size_t>(bad.culprit.data() - text.data()), bad.culprit.size()};
    throw Error(
        {.message = bad.message, .location = locate(file.name, text, span), .help = bad.help});
  }
}

}  // namespace trivium::datalog
