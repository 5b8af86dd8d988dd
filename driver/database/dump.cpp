#include "driver/database/dump.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/write/abbreviator.h"
#include "runtime/write/json_ld.h"
#include "runtime/write/triple_writer.h"
#include "support/vocabulary.h"

namespace trivium {
namespace {

using rt::TermId;

constexpr size_t kPieceBytes = size_t{64} << 10;

class Dumper {
 public:
  Dumper(const rt::Dataset& data, const std::function<void(std::string_view)>& write)
      : data_(data), terms_(data.dictionary()), abbreviator_(data.prefixes()), write_(write) {}

  /// A partition at a time, so that memory does not grow with the store.
  void writeLines(bool inNamedGraphs) {
    for (const rt::Partition& partition : data_.partitionsOf({inNamedGraphs})) {
      const std::string middle = fmt::format(" {} ", textOf(partition.predicate));
      const std::string end =
          inNamedGraphs ? fmt::format(" {} .\n", textOf(partition.graph)) : " .\n";
      for (const auto [subject, object] : partition.pairs(rt::Side::Subject)) {
        out_.append(textOf(subject)).append(middle);
        out_.append(textOf(object)).append(end);
        if (out_.size() >= kPieceBytes) flush();
      }
    }
  }

  void writeJsonLd() {
    const char* separator = "\n";
    out_ += '[';
    for (const bool inNamedGraphs : {false, true}) {
      for (const rt::Partition& partition : data_.partitionsOf({inNamedGraphs})) {
        const TermView predicate(textOf(partition.predicate));
        for (const auto [subject, object] : partition.pairs(rt::Side::Subject)) {
          rt::appendJsonLd(out_.append(std::exchange(separator, ",\n")),
                           {TermView(textOf(subject)), predicate, TermView(textOf(object))},
                           textOf(partition.graph));
          if (out_.size() >= kPieceBytes) flush();
        }
      }
    }
    out_ += "\n]\n";
  }

  void writePrefixes() {
    for (const auto& [name, iri] : abbreviator_.declarations()) {
      out_ += fmt::format("@prefix {}: {} .\n", name, iri);
    }
  }

  void writeDefaultGraph() {
    out_ += '\n';
    writeBySubject(data_.partitionsOf({}), "");
  }

  void writeNamedGraphs() {
    const std::vector<rt::Partition> all = data_.partitionsOf({.inNamedGraphs = true});
    for (const TermId name : data_.graphNames()) {
      out_ += '\n';
      append(name);
      out_ += " {\n";
      writeBySubject(std::ranges::equal_range(all, name, {}, &rt::Partition::graph), "  ");
      out_ += "}\n";
    }
  }

  void flush() {
    write_(out_);
    out_.clear();
  }

  bool wroteRelativeIri() const { return wroteRelativeIri_; }

 private:
  std::string_view textOf(TermId term) {
    const std::string_view text = terms_.text(term);
    wroteRelativeIri_ |= rt::hasRelativeIri(TermView(text));
    return text;
  }

  void writeBySubject(std::span<const rt::Partition> graph, std::string_view indent) {
    rt::GrowingArray<std::array<TermId, 3>> triples;
    for (const rt::Partition& partition : graph) {
      for (const auto [subject, object] : partition.pairs(rt::Side::Subject)) {
        triples.push({subject, partition.predicate, object});
      }
    }
    std::ranges::sort(triples);
    for (size_t at = 0; at < triples.size(); ++at) {
      const auto [subject, predicate, object] = triples[at];
      if (at == 0 || subject != triples[at - 1][0]) {
        out_.append(at == 0 ? "" : " .\n").append(indent);
        append(subject);
        out_ += ' ';
        appendPredicate(predicate);
      } else if (predicate != triples[at - 1][1]) {
        out_.append(" ;\n    ").append(indent);
        appendPredicate(predicate);
      } else {
        out_.append(" ,\n        ").append(indent);
      }
      append(object);
      if (out_.size() >= kPieceBytes) flush();
    }
    if (!triples.empty()) out_ += " .\n";
  }

  void append(TermId term) { abbreviator_.append(out_, TermView(textOf(term))); }
  void appendPredicate(TermId term) {
    if (TermView(textOf(term)).escapedContent() == rdf::kType) {
      out_ += 'a';
    } else {
      append(term);
    }
    out_ += ' ';
  }

  const rt::Dataset& data_;
  const rt::Dictionary& terms_;
  rt::Abbreviator abbreviator_;
  const std::function<void(std::string_view)>& write_;
  std::string out_;
  bool wroteRelativeIri_ = false;
};

}  // namespace

DumpOutcome dump(const rt::Dataset& data, DumpFormat format,
                 const std::function<void(std::string_view)>& write) {
  const rt::Spilling spilling;
  Dumper dumper(data, write);
  if (format == DumpFormat::NTriples || format == DumpFormat::NQuads) {
    dumper.writeLines(false);
  } else if (format == DumpFormat::JsonLd) {
    dumper.writeJsonLd();
  } else {
    dumper.writePrefixes();
    dumper.writeDefaultGraph();
  }
  if (format == DumpFormat::NQuads) dumper.writeLines(true);
  if (format == DumpFormat::TriG) dumper.writeNamedGraphs();
  dumper.flush();
  return {.wroteRelativeIri = dumper.wroteRelativeIri()};
}

}  // namespace trivium
