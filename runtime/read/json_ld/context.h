#pragma once

// The contexts of JSON-LD 1.1 Processing Algorithms and API, section 4.

#include <memory>
#include <optional>
#include <set>

#include "runtime/read/json_ld/documents.h"

namespace trivium::rt::json_ld {

/// Absent stands for JSON's null.
using Name = std::optional<std::string>;

bool isKeyword(std::string_view name);
/// Such a name is reserved, and is passed over unless it is a keyword.
bool looksLikeKeyword(std::string_view name);
inline bool isBlankName(std::string_view name) { return name.starts_with("_:"); }
/// Whether it is an absolute IRI without a character that none may hold.
bool isWellFormedIri(std::string_view name);
bool isDirection(const Json& value);

struct Definition {
  Name iri;
  bool isPrefix = false, isReverse = false;
  std::set<std::string, std::less<>> containers;
  std::string type, index, nest;
  /// Each may be null, which is not the same as absent.
  std::optional<Json> language, direction, context;
  /// Of the document that holds `context`.
  std::string origin;
  bool isProtected = false;

  bool operator==(const Definition&) const = default;
};

struct Context {
  /// One that defines nothing, if the term is unknown.
  const Definition& definitionOf(std::string_view term) const;
  /// `useVocabulary` is for properties and types, and `useBase` for what names a node.
  Name expand(const std::string& name, bool useVocabulary, bool useBase) const;

  std::map<std::string, std::shared_ptr<const Definition>, std::less<>> terms;
  Name base, vocabulary;
  Json language, direction;
  /// What holds again in the next node, if this one does not propagate.
  std::shared_ptr<const Context> previous;
};
using ContextPointer = std::shared_ptr<const Context>;

/// Works out the contexts of one file, within limits on the effort.
class ContextProcessor {
 public:
  struct Mode {
    bool overridesProtected = false;
    bool propagates = true;
    /// It only checks a scoped context, which may name itself.
    bool isTrial = false;

    auto operator<=>(const Mode&) const = default;
  };

  ContextProcessor(const JsonLdFile& file, size_t fileBytes);

  ContextPointer initial() const { return initial_; }
  /// `origin` is the address of the document that holds `local`.
  ContextPointer apply(const ContextPointer& active, const Json& local, const std::string& origin,
                       Mode mode);
  /// Throws if the scoped context of a term that is being defined has a mistake.
  void check(const Context& soFar, const Json& scoped, const std::string& origin);
  void spend(size_t terms);

 private:
  void applyAll(Context& result, const Json& local, const std::string& origin, Mode mode);
  void applyRemote(Context& result, const std::string& url, const std::string& origin, Mode mode);
  void applyObject(Context& result, Json local, const std::string& origin, Mode mode);
  void applySettings(Context& result, const Json& local) const;

  ContextPointer initial_;
  RemoteContexts remote_;
  /// The addresses of those that are being applied, one within the other.
  std::vector<std::string> open_;
  size_t depth_ = 0, effortLeft_;
  std::map<std::tuple<ContextPointer, std::string, std::string, Mode>, ContextPointer> known_;
};

}  // namespace trivium::rt::json_ld
