#include "frontend/datalog/declare/channels.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <numeric>

#include "frontend/datalog/wording.h"

namespace trivium::frontend::datalog {
namespace {

std::optional<size_t> naturalIn(std::string_view text) {
  size_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

/// Soufflé resolves some escapes of an option a second time, so that `"\\t"` is a tab too.
std::string unescapedAgain(std::string_view text) {
  constexpr std::string_view kEscapes = "\"trn", kMeanings = "\"\t\r\n";
  std::string plain;
  for (const char c : text) {
    if (plain.ends_with('\\') && kEscapes.find(c) != std::string_view::npos) {
      plain.back() = kMeanings[kEscapes.find(c)];
    } else {
      plain += c;
    }
  }
  return plain;
}

class ChannelReader {
 public:
  ChannelReader(const ast::Directive& directive, const Relation& relation, Reporter& reporter)
      : relation_(relation),
        reporter_(reporter),
        isInput_(directive.form == ast::Directive::Form::Input) {
    const std::vector<std::string> known = {"IO",        "filename", "name",
                                            "delimiter", "headers",  "rfc4180",
                                            "columns",   "compress", "format"};
    for (const auto& [key, value] : directive.options) {
      options_[key.text] = {unescapedAgain(value.text), value.span};
      if (std::ranges::count(known, key.text) > 0) continue;
      const std::string help = key.text == "io" ? "did you mean `IO`?" : suggest(key.text, known);
      if (help.empty()) continue;
      reporter.warn(key.span, fmt::format("the option `{}` is ignored", key.text), help);
    }
  }

  Channel read() {
    readMedium();
    channel_.name = text("name", relation_.name);
    if (channel_.format == Channel::Format::Delimited) readDelimited();
    channel_.hasObjectRows = channel_.format == Channel::Format::Json && !isInput_ &&
                             isChosen("format", "object", "list");
    if (!channel_.isStandardStream) channel_.file = text("filename", defaultFile());
    return std::move(channel_);
  }

 private:
  std::string text(const std::string& key, const std::string& otherwise) const {
    const auto found = options_.find(key);
    return found == options_.end() ? otherwise : found->second.text;
  }

  /// Whether the option is `yes`. Any other value means `no`.
  bool isChosen(const std::string& key, const std::string& yes, const std::string& no) {
    const std::string value = text(key, no);
    if (value != yes && value != no) {
      reporter_.warn(options_.at(key).span, fmt::format("`{}` counts as `{}`", value, no),
                     fmt::format("`{}` is `{}` or `{}`", key, yes, no));
    }
    return value == yes;
  }

  void readMedium() {
    const std::string medium = text("IO", "file");
    const std::string stream = isInput_ ? "stdin" : "stdout";
    std::vector<std::string> media = {"file", stream, "json", "jsonfile"};
    if (isInput_) media.emplace_back("rdf");
    if (medium == "sqlite") {
      reporter_.fail(options_.at("IO").span, "`IO=sqlite` is not supported",
                     "keep the table in a delimited file, and use `IO=file`");
    }
    if (std::ranges::count(media, medium) == 0) {
      reporter_.fail(
          options_.at("IO").span,
          fmt::format("`{}` cannot have `IO={}`", isInput_ ? ".input" : ".output", medium),
          fmt::format("choose {}", listOf(media, "or")));
    }
    channel_.isStandardStream = medium == stream || medium == "json";
    if (medium.starts_with("json")) channel_.format = Channel::Format::Json;
    if (medium != "rdf") return;
    channel_.format = Channel::Format::Rdf;
    const auto isSymbol = [](const Field& column) { return column.type == kSymbol; };
    if (relation_.columns.size() != 3 || !std::ranges::all_of(relation_.columns, isSymbol)) {
      reporter_.fail(
          options_.at("IO").span,
          fmt::format("`{}` cannot hold the triples that `IO=rdf` reads", relation_.name),
          "declare it with three columns of symbols");
    }
  }

  void readDelimited() {
    channel_.hasHeaders = isChosen("headers", "true", "false");
    channel_.isRfc4180 = isChosen("rfc4180", "true", "false");
    channel_.delimiter = text("delimiter", channel_.isRfc4180 ? "," : "\t");
    if (channel_.delimiter.empty()) {
      reporter_.fail(options_.at("delimiter").span, "the delimiter is empty");
    }
    if (channel_.isRfc4180 && channel_.delimiter.find('"') != std::string::npos) {
      reporter_.fail(options_.at("delimiter").span,
                     "with `rfc4180`, the delimiter cannot hold a quote");
    }
    if (isInput_) return readColumns();
    channel_.isCompressed = options_.contains("compress") && !channel_.isStandardStream;
    if (channel_.isCompressed && text("compress", "") == "false") {
      reporter_.warn(options_.at("compress").span, "the file is compressed all the same",
                     "leave out the option `compress`");
    }
  }

  void readColumns() {
    channel_.columns.resize(relation_.columns.size());
    std::iota(channel_.columns.begin(), channel_.columns.end(), 0);
    const std::string list = text("columns", "");
    for (size_t start = 0, column = 0; start < list.size(); ++column) {
      const size_t end = std::min(list.find(':', start), list.size());
      const auto position = naturalIn(std::string_view(list).substr(start, end - start));
      const Span span = options_.at("columns").span;
      if (!position) {
        reporter_.fail(span, fmt::format("`{}` is not a list of columns", list),
                       "count them from 0, as in `columns=\"2:0\"`");
      }
      if (column == channel_.columns.size()) {
        reporter_.fail(span,
                       fmt::format("`{}` has only {}", relation_.name, countOf(column, "column")));
      }
      channel_.columns[column] = *position;
      start = end + 1;
    }
  }

  std::string defaultFile() const {
    if (channel_.format == Channel::Format::Rdf) return "";
    if (channel_.format == Channel::Format::Json) return channel_.name + ".json";
    return channel_.name + (isInput_ ? ".facts" : channel_.isCompressed ? ".csv.gz" : ".csv");
  }

  const Relation& relation_;
  Reporter& reporter_;
  bool isInput_;
  std::map<std::string, ast::Name> options_;
  Channel channel_;
};

}  // namespace

Channel channelOf(const ast::Directive& directive, const Relation& relation, Reporter& reporter) {
  return ChannelReader(directive, relation, reporter).read();
}

size_t sizeLimitOf(const ast::Directive& directive, const Reporter& reporter) {
  Span span = directive.relation.span;
  for (const auto& [key, value] : directive.options) {
    if (key.text != "n") continue;
    if (const auto size = naturalIn(value.text)) return *size;
    span = value.span;
  }
  reporter.fail(span, "`.limitsize` needs a number of rows",
                fmt::format("write `.limitsize {}(n=1000)`", directive.relation.text));
}

}  // namespace trivium::frontend::datalog
