#include "runtime/read/xml/xml_parser.h"

// expat declares its limits on entities only under this name.
#define XML_DTD
#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>
#include <set>
#include <vector>

#include "runtime/read/callback_guard.h"
#include "runtime/terms/xml_name.h"
#include "trivium/error.h"

// Newer versions ask for the 64-bit forms of their positions, which a long is here already.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace trivium::rt {
namespace {

/// No XML text can hold this character.
constexpr char kNameSeparator = '\x01';
constexpr size_t kNone = std::string_view::npos;
/// expat counts a piece's bytes in an int.
constexpr size_t kMaxPieceBytes = size_t{1} << 26;
/// Beyond the free bytes, entities may make the text this many times as long.
constexpr int kMaxExpansion = 100;
constexpr size_t kFreeExpansionBytes = size_t{8} << 20;
/// expat recurses where one entity uses another.
constexpr size_t kMaxEntities = 2000;

std::string_view orEmpty(const char* text) { return text == nullptr ? "" : text; }

XmlName splitName(std::string_view joined) {
  const size_t first = joined.find(kNameSeparator);
  if (first == kNone) return {.local = joined};
  const std::string_view rest = joined.substr(first + 1);
  const size_t second = rest.find(kNameSeparator);
  return {joined.substr(0, first), rest.substr(0, second),
          second == kNone ? "" : rest.substr(second + 1)};
}

Error undeclaredEntity(std::string_view name, char sign = '&') {
  return Error(
      {.message = fmt::format("the entity `{}{};` is not declared in this file", sign, name),
       .help = "no other file is read; declare it in the DOCTYPE, with its text, before "
               "any `%name;` that stands for another file"});
}

/// The first name between `sign` and a semicolon that `isWanted` accepts.
template <class Test>
std::optional<std::string_view> findReference(std::string_view text, char sign,
                                              const Test& isWanted) {
  for (size_t at = text.find(sign); at != kNone; at = text.find(sign, at + 1)) {
    const size_t end = text.find_first_of(";&% <", at + 1);
    if (end == kNone || text[end] != ';') continue;
    const std::string_view name = text.substr(at + 1, end - at - 1);
    if (isNcName(name.substr(0, name.find(':'))) && isWanted(name)) return name;
  }
  return std::nullopt;
}

Error explain(XML_Error code) {
  switch (code) {
    case XML_ERROR_NO_MEMORY: throw std::bad_alloc();
    case XML_ERROR_AMPLIFICATION_LIMIT_BREACH:
      return Error({.message = fmt::format("entities make the file more than {} times as long",
                                           kMaxExpansion),
                    .help = "this limit is fixed; write their texts out"},
                   Failure::Limit);
    case XML_ERROR_NO_ELEMENTS:
    case XML_ERROR_UNCLOSED_TOKEN:
    case XML_ERROR_UNCLOSED_CDATA_SECTION:
      return Error({.message = "expected the rest of the XML document, found the end of the file",
                    .help = "close every tag; if the file is cut off, fetch it again"});
    case XML_ERROR_TAG_MISMATCH:
      return Error({.message = "expected the end tag of the element that was opened last"});
    case XML_ERROR_INVALID_TOKEN:
      return Error({.message = "XML does not allow this character here",
                    .help = "write `&` as `&amp;` and `<` as `&lt;`, and put values in quotes"});
    case XML_ERROR_UNBOUND_PREFIX:
      return Error({.message = "a prefix in this tag is not declared",
                    .help = "declare it with an attribute such as `xmlns:ex=\"IRI\"`"});
    case XML_ERROR_UNDEFINED_ENTITY:
      return Error({.message = "an entity that is used here is not declared",
                    .help = "declare it in the DOCTYPE, or write the character itself"});
    case XML_ERROR_PARAM_ENTITY_REF:
      return Error({.message = "XML does not allow a parameter entity inside a declaration here",
                    .help = "declare it without the `%`, and use it as `&name;`"});
    default: return Error({.message = fmt::format("malformed XML: {}", XML_ErrorString(code))});
  }
}

class Parser {
 public:
  Parser(TextWindow& window, XmlHandler& handler)
      : window_(window),
        handler_(handler),
        owner_(XML_ParserCreateNS("UTF-8", kNameSeparator), XML_ParserFree),
        expat_(owner_.get()) {
    if (expat_ == nullptr) throw std::bad_alloc();
    XML_SetUserData(expat_, this);
    XML_SetReturnNSTriplet(expat_, 1);
    XML_SetStartNamespaceDeclHandler(expat_, call<&Parser::onNamespace>);
    XML_SetElementHandler(expat_, call<&Parser::onOpen>, call<&Parser::onClose>);
    XML_SetCharacterDataHandler(expat_, call<&Parser::onText>);
    XML_SetCommentHandler(expat_, call<&Parser::onComment>);
    XML_SetProcessingInstructionHandler(expat_, call<&Parser::onInstruction>);
    guardEntities();
    handler.locateCurrentPart = [this] { return window_.locate(currentMarkup()); };
  }

  void run() {
    size_t fed = 0;
    while (window_.slide(currentOffset())) {
      for (std::string_view rest = window_.text().substr(fed - window_.offset()); !rest.empty();) {
        const std::string_view piece = rest.substr(0, kMaxPieceBytes);
        feed(piece);
        fed += piece.size();
        rest.remove_prefix(piece.size());
      }
    }
    if (fed > 0) feed({});
  }

 private:
  template <auto Method, class... Arguments>
  static void call(void* self, Arguments... arguments) {
    auto& parser = *static_cast<Parser*>(self);
    const bool succeeded = parser.guard_.run([&] {
      try {
        (parser.*Method)(arguments...);
      } catch (const Error& error) {
        parser.failHere(error);
      }
    });
    if (!succeeded) XML_StopParser(parser.expat_, XML_FALSE);
  }

  void guardEntities() {
    XML_SetBillionLaughsAttackProtectionMaximumAmplification(expat_, kMaxExpansion);
    XML_SetBillionLaughsAttackProtectionActivationThreshold(expat_, kFreeExpansionBytes);
    XML_SetEntityDeclHandler(expat_, [](void* self, const char* name, int isParameter,
                                        const char* value, int length, auto...) {
      const std::string_view text = value == nullptr ? "" : std::string_view(value, length);
      if (isParameter == 0 || value != nullptr)
        call<&Parser::onEntity>(self, name, isParameter != 0, text);
    });
    XML_SetParamEntityParsing(expat_, XML_PARAM_ENTITY_PARSING_ALWAYS);
    XML_SetEndDoctypeDeclHandler(expat_, call<&Parser::onDoctypeEnd>);
    XML_SetSkippedEntityHandler(expat_, call<&Parser::onSkippedEntity>);
    XML_SetExternalEntityRefHandler(expat_, [](XML_Parser expat, const char* context, const char*,
                                               const char* address, const char*) {
      // A DTD or a part of one stays unread, which matters only if an entity is missed.
      if (context == nullptr) return static_cast<int>(XML_STATUS_OK);
      call<&Parser::onExternalEntity>(XML_GetUserData(expat), address);
      return static_cast<int>(XML_STATUS_ERROR);
    });
  }

  /// An empty piece ends the document.
  void feed(std::string_view piece) {
    const XML_Status status =
        XML_Parse(expat_, piece.data(), static_cast<int>(piece.size()), piece.empty() ? 1 : 0);
    guard_.rethrow();
    if (status != XML_STATUS_OK) failHere(explain(XML_GetErrorCode(expat_)));
  }

  /// Where expat is in the window. The last line stays in it, for errors at the end of the file.
  size_t currentOffset() const {
    const auto inFile =
        static_cast<size_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(expat_), 0));
    const size_t last = std::max<size_t>(window_.text().size(), 1) - 1;
    return std::min(inFile - std::min(inFile, window_.offset()), last);
  }

  std::string_view currentMarkup() const {
    return window_.text().substr(currentOffset(), XML_GetCurrentByteCount(expat_));
  }

  [[noreturn]] void failHere(const Error& error) const {
    Diagnostic diagnostic = error.diagnostic();
    diagnostic.location = window_.locate(currentMarkup());
    throw Error(std::move(diagnostic), error.failure());
  }

  /// The first entity that `markup` uses and whose whole text is not known.
  std::optional<std::string_view> findUnknownEntity(std::string_view markup) {
    return findReference(markup, '&', [&](std::string_view name) { return !isKnown(name); });
  }

  /// Asked at its first use, since its text may use entities that are declared after it.
  bool isKnown(std::string_view entity) {
    if (knownEntities_.contains(entity)) return true;
    const auto found = uncheckedEntities_.find(entity);
    if (found == uncheckedEntities_.end()) return false;
    // expat itself refuses an entity that uses itself.
    knownEntities_.emplace(entity);
    if (const auto unknown = findUnknownEntity(found->second)) throw undeclaredEntity(*unknown);
    return true;
  }

  void onEntity(const char* name, bool isParameter, std::string_view text) {
    if (++entityCount_ > kMaxEntities) {
      throw Error({.message = fmt::format("more than {} entities are declared", kMaxEntities),
                   .help = "this limit is fixed; write their texts out"},
                  Failure::Limit);
    }
    (isParameter ? parameterEntities_ : uncheckedEntities_).emplace(name, text);
  }

  /// In the text of an entity, expat silently drops a parameter entity that it has not read.
  void onDoctypeEnd() {
    hasDoctype_ = true;
    const auto isUnread = [&](std::string_view name) { return !parameterEntities_.contains(name); };
    for (const auto& [name, text] : parameterEntities_) {
      if (const auto unread = findReference(text, '%', isUnread))
        throw undeclaredEntity(*unread, '%');
    }
  }

  void onSkippedEntity(const char* name, int isParameter) {
    if (isParameter == 0) throw undeclaredEntity(name);
  }

  void onExternalEntity(const char* address) {
    throw Error({.message = fmt::format("this entity stands for the external file `{}`", address),
                 .help = "no other file is read; put its text in the place of the entity"});
  }

  void onNamespace(const char* prefix, const char* iri) {
    handler_.declareNamespace(orEmpty(prefix), orEmpty(iri));
  }

  void onOpen(const char* name, const char** pairs) {
    // In an attribute, expat silently drops an entity that some DTD might declare.
    if (hasDoctype_) {
      if (const auto unknown = findUnknownEntity(currentMarkup())) throw undeclaredEntity(*unknown);
    }
    attributes_.clear();
    for (; *pairs != nullptr; pairs += 2) attributes_.push_back({splitName(pairs[0]), pairs[1]});
    handler_.open(splitName(name), attributes_);
  }

  void onClose(const char* name) { handler_.close(splitName(name)); }
  void onText(const char* text, int length) { handler_.text({text, static_cast<size_t>(length)}); }
  void onComment(const char* text) { handler_.aside(fmt::format("<!--{}-->", text)); }
  void onInstruction(const char* target, const char* data) {
    handler_.aside(fmt::format("<?{}{}{}?>", target, *data == '\0' ? "" : " ", data));
  }

  TextWindow& window_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> owner_;
  XML_Parser expat_;
  CallbackGuard guard_;
  std::vector<XmlAttribute> attributes_;
  std::set<std::string, std::less<>> knownEntities_ = {"amp", "apos", "gt", "lt", "quot"};
  /// The texts of the other general ones, and of the parameter entities that have theirs here.
  std::map<std::string, std::string, std::less<>> uncheckedEntities_, parameterEntities_;
  size_t entityCount_ = 0;
  bool hasDoctype_ = false;
};

}  // namespace

void parseXml(TextWindow& window, XmlHandler& handler) { Parser(window, handler).run(); }

bool isReadableName(std::string_view space, std::string_view local) {
  if (space.empty() || space == kXmlNamespace || space == "http://www.w3.org/2000/xmlns/")
    return false;
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat(XML_ParserCreate("UTF-8"),
                                                                      XML_ParserFree);
  if (!expat) throw std::bad_alloc();
  const std::string tag = fmt::format("<{}/>", local);
  return XML_Parse(expat.get(), tag.data(), static_cast<int>(tag.size()), 1) == XML_STATUS_OK;
}

}  // namespace trivium::rt
