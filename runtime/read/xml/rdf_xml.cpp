#include "runtime/read/xml/rdf_xml.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <unordered_set>

#include "runtime/read/xml/rdf_attributes.h"
#include "runtime/read/xml/xml_literal.h"
#include "runtime/terms/language_tag.h"
#include "runtime/terms/xml_name.h"
#include "support/iri.h"
#include "support/vocabulary.h"
#include "trivium/error.h"

namespace trivium::rt {
namespace {

using Attributes = RdfAttributes;

[[noreturn]] void fail(std::string message, std::string help = {}) {
  throw Error({.message = std::move(message), .help = std::move(help)});
}

std::string iriText(std::string_view iri) {
  std::string text;
  appendIri(text, iri);
  return text;
}

std::string rdfTerm(std::string_view local) {
  return fmt::format("<{}{}>", rdf::kNamespace, local);
}
bool isRdf(const XmlName& name, std::string_view local) {
  return name.local == local && name.space == rdf::kNamespace;
}
bool isSpace(std::string_view text) {
  return text.find_first_not_of(" \t\r\n") == std::string::npos;
}

constexpr std::string_view kOwlNamespace = "http://www.w3.org/2002/07/owl#";

[[noreturn]] void refuseOwlXml() {
  fail("this file is in OWL/XML, which is not read", "save the ontology as RDF/XML or Turtle");
}

/// Much of these would pass for RDF/XML, and leniently give triples that nobody meant.
void refuseOtherVocabularies(const XmlName& root, std::span<const XmlAttribute> attributes) {
  const auto namesOntology = [](const XmlAttribute& each) {
    return each.name.local == "ontologyIRI";
  };
  if (root.space == "http://www.w3.org/2006/12/owl2-xml#" ||
      std::ranges::any_of(attributes, namesOntology))
    refuseOwlXml();
  if (root.space == "http://www.w3.org/2004/03/trix/trix-1/")
    fail("this file is in TriX, which is not read", "convert it to N-Quads or TriG first");
  if (root.space == "http://www.w3.org/2005/sparql-results#")
    fail("this file holds the results of a query, not RDF", "write triples with `--format rdf`");
}

/// What an open element may hold. All that is in a Skipped one is passed over.
enum class Content { Nodes, Properties, TextOrNode, Nothing, ListItems, Triple, Xml, Skipped };

/// An open element. Terms are canonical texts.
struct Element {
  Content content = Content::Nodes;
  std::string base;
  std::string language, direction;
  bool isVersion12 = false;
  /// The node that its properties describe, or else the subject of the statement that it makes.
  std::string subject;
  std::string predicate;
  std::string statement;  ///< The IRI that `rdf:ID` gives to that statement.
  std::string reifier;    ///< Likewise by `rdf:annotation`.
  std::optional<std::string> datatype;
  size_t members = 0;  ///< The `rdf:li` so far.
};

class RdfXmlReader final : public XmlHandler {
 public:
  RdfXmlReader(std::string base, QuadQueue& queue, SkippedStatements* skipped, const Warn& warn)
      : queue_(queue), skipped_(skipped), warn_(warn) {
    open_.push_back({.base = std::move(base)});
  }

  void declareNamespace(std::string_view prefix, std::string_view iri) override {
    if (!inXmlLiteral() && isAbsoluteIri(iri)) queue_.declarePrefix(prefix, iri);
  }

  void open(const XmlName& name, std::span<const XmlAttribute> all) override {
    if (inXmlLiteral()) {
      literal_.open(name, all);
      return;
    }
    hasStrayText_ = false;
    Element& parent = open_.back();
    // One that is skipped keeps its number too.
    if (isRdf(name, "li")) ++parent.members;
    if (open_.size() == 1) return openRoot(name, all);
    // The properties of an ontology start in lower case, and the parts of OWL/XML do not.
    if (open_.size() == 2 && isRootOntology_ && name.space == kOwlNamespace &&
        name.local.front() <= 'Z')
      refuseOwlXml();
    const size_t depth = open_.size();
    if (parent.content != Content::Skipped) {
      if (attempt([&] { openElement(name, Attributes(all, open_.back().isVersion12), parent); }))
        return;
      leaveGapIn(parent);
    }
    open_.resize(depth);
    open_.push_back({.content = Content::Skipped});
  }

  void close(const XmlName& name) override {
    if (literal_.hasOpenElement()) {
      literal_.close(name);
      return;
    }
    hasStrayText_ = false;
    const Element& element = open_.back();
    if (element.content == Content::TextOrNode) {
      attempt([&] {
        state(element, element.datatype ? Term::typed(text_, *element.datatype).text()
                                        : plainLiteral(text_));
      });
    } else if (element.content == Content::Xml) {
      state(element,
            Term::typed(literal_.take(), std::string(rdf::kNamespace) + "XMLLiteral").text());
    } else if (element.content == Content::ListItems) {
      state(element, nil_);
    } else if (element.content == Content::Triple) {
      attempt([&] { state(element, takeQuotedTriple()); });
    }
    open_.pop_back();
  }

  void text(std::string_view piece) override {
    if (inXmlLiteral()) {
      literal_.text(piece);
    } else if (open_.back().content == Content::TextOrNode) {
      text_ += piece;
    } else if (open_.back().content != Content::Skipped && !hasStrayText_ && !isSpace(piece)) {
      hasStrayText_ = true;
      attempt([&] { fail(fmt::format("expected {}, found text", expectedIn(open_.back()))); });
    }
  }

  void aside(std::string_view markup) override {
    if (inXmlLiteral()) literal_.aside(markup);
  }

 private:
  static std::string_view expectedIn(const Element& element) {
    if (element.content == Content::Nothing) return "the end of a property that has its object";
    return element.content == Content::Properties ? "a property element" : "a node element";
  }

  bool inXmlLiteral() const { return open_.back().content == Content::Xml; }
  std::string resolve(std::string_view reference) const {
    return resolveIri(open_.back().base, reference);
  }
  std::string nameText(const XmlName& name) const { return iriText(resolve(name.iri())); }

  /// Tells whether `work` succeeded. Only a lenient reader outlives a failure, which it counts.
  template <class Work>
  bool attempt(const Work& work,
               void (SkippedStatements::*count)(const Diagnostic&) = &SkippedStatements::add) {
    try {
      work();
      return true;
    } catch (const Error& error) {
      if (skipped_ == nullptr || error.failure() != Failure::Input) throw;
      Diagnostic reason = error.diagnostic();
      if (skipped_->keepsNext()) reason.location = locateCurrentPart();
      (skipped_->*count)(reason);
      return false;
    }
  }

  /// A mistake here is never skipped, as all of the file would go with it.
  void openRoot(const XmlName& name, std::span<const XmlAttribute> all) {
    refuseOtherVocabularies(name, all);
    isRootOntology_ = name.space == kOwlNamespace && name.local == "Ontology";
    if (isRdf(name, "RDF")) return enterScope(Attributes(all, open_.back().isVersion12));
    openElement(name, Attributes(all, open_.back().isVersion12), open_.back());
  }

  void openElement(const XmlName& name, const Attributes& attributes, Element& parent) {
    enterScope(attributes);
    if (parent.content == Content::Properties) {
      openProperty(name, attributes, parent);
    } else {
      openNode(name, attributes, parent);
    }
  }

  /// After a child was skipped. A property then has no object, and a list has a cell without one.
  void leaveGapIn(Element& parent) {
    if (parent.content == Content::TextOrNode) parent.content = Content::Skipped;
    if (parent.content == Content::ListItems) addCell(parent);
  }

  /// Makes the new cell the subject of `list`.
  void addCell(Element& list) {
    std::string cell = blankNode();
    state(list, cell);
    list.subject = std::move(cell);
    list.predicate = rest_;
    list.statement.clear();
    list.reifier.clear();
  }

  static void requireLanguage(std::string_view language) {
    if (language.empty() || isLanguageTag(language)) return;
    fail(fmt::format("`{}` is not a language tag", language), "a tag looks like `en` or `pt-BR`");
  }

  void enterScope(const Attributes& attributes) {
    const Element& parent = open_.back();
    if (std::ranges::count(attributes.properties, kItsNamespace,
                           [](const XmlAttribute& each) { return each.name.space; }) > 0)
      warnOfVersion("`its:dir` gives no direction");
    std::string language(attributes.language.value_or(parent.language));
    // Leniently it costs only the literals that would have it.
    if (skipped_ == nullptr) requireLanguage(language);
    open_.push_back({.base = attributes.base ? resolve(*attributes.base) : parent.base,
                     .language = std::move(language),
                     .direction = std::string(attributes.direction.value_or(parent.direction)),
                     .isVersion12 = attributes.isVersion12});
  }

  void openNode(const XmlName& name, const Attributes& attributes, Element& parent) {
    const bool isTyped = !isRdf(name, "Description");
    if (isTyped) requireTermName(name, "a node element");
    if (attributes.resource || attributes.parseType || attributes.datatype) {
      fail(fmt::format("`{}` stands for a node here, so it cannot have `rdf:resource`, "
                       "`rdf:parseType` or `rdf:datatype`",
                       name.written()),
           "node elements and property elements alternate; `rdf:about` names a node");
    }
    Element& node = open_.back();
    node.content = Content::Properties;
    node.subject = subjectOf(attributes);
    attach(node.subject, name, parent);
    if (isTyped) add(node.subject, type_, nameText(name));
    describe(node.subject, attributes);
  }

  std::string subjectOf(const Attributes& attributes) {
    if (attributes.id ? attributes.about || attributes.nodeId
                      : attributes.about && attributes.nodeId) {
      fail("a node can have only one of `rdf:about`, `rdf:ID` and `rdf:nodeID`");
    }
    if (attributes.id) return identified(*attributes.id);
    return attributes.about ? iriText(resolve(*attributes.about)) : blankNode(attributes.nodeId);
  }

  /// Makes a node the object of the element that holds it.
  void attach(const std::string& node, const XmlName& name, Element& parent) {
    if (parent.content == Content::Nothing) {
      fail(fmt::format("expected {}, found `{}`", expectedIn(parent), name.written()),
           "repeat the property for each object");
    }
    if (parent.content == Content::TextOrNode) {
      if (parent.datatype || !isSpace(text_)) {
        fail(fmt::format("a literal cannot hold the element `{}`", name.written()),
             "for markup, give the property `rdf:parseType=\"Literal\"`");
      }
      state(parent, node);
      parent.content = Content::Nothing;
    } else if (parent.content == Content::ListItems) {
      addCell(parent);
      add(parent.subject, first_, node);
    }
  }

  void openProperty(const XmlName& name, const Attributes& attributes, Element& parent) {
    const bool isMember = isRdf(name, "li");
    if (!isMember) requireTermName(name, "a property element");
    if (attributes.about) {
      fail(fmt::format("`{}` stands for a property here, so it cannot have `rdf:about`",
                       name.written()),
           "node elements and property elements alternate; `rdf:resource` names an object");
    }
    const bool namesObject =
        attributes.resource || attributes.nodeId || !attributes.properties.empty();
    if ((attributes.resource && attributes.nodeId) ||
        (attributes.parseType && attributes.datatype) ||
        (namesObject && (attributes.parseType || attributes.datatype))) {
      fail(fmt::format("the attributes of `{}` contradict each other", name.written()),
           "keep one of `rdf:resource`, `rdf:nodeID`, `rdf:parseType` and `rdf:datatype`; only the "
           "first two go with property attributes");
    }
    Element& property = open_.back();
    property.subject = parent.subject;
    property.predicate = isMember ? rdfTerm(fmt::format("_{}", parent.members)) : nameText(name);
    if (attributes.id) property.statement = identified(*attributes.id);
    if (attributes.annotation && attributes.annotationNodeId)
      fail("a property can have only one of `rdf:annotation` and `rdf:annotationNodeID`");
    if (attributes.annotation) property.reifier = iriText(resolve(*attributes.annotation));
    if (attributes.annotationNodeId) property.reifier = blankNode(attributes.annotationNodeId);

    if (namesObject) {
      const std::string object = attributes.resource ? iriText(resolve(*attributes.resource))
                                                     : blankNode(attributes.nodeId);
      state(property, object);
      describe(object, attributes);
      property.content = Content::Nothing;
    } else if (attributes.parseType == "Resource") {
      std::string object = blankNode();
      state(property, object);
      property.subject = std::move(object);
      property.content = Content::Properties;
    } else if (attributes.parseType == "Triple" && property.isVersion12) {
      property.content = Content::Triple;
      quoted_.emplace_back();
    } else if (attributes.parseType) {
      if (attributes.parseType == "Triple")
        warnOfVersion("`rdf:parseType=\"Triple\"` gives an XML literal");
      property.content = attributes.parseType == "Collection" ? Content::ListItems : Content::Xml;
    } else {
      if (attributes.datatype) property.datatype = resolve(*attributes.datatype);
      property.content = Content::TextOrNode;
      text_.clear();
    }
  }

  void add(const std::string& subject, const std::string& predicate, const std::string& object) {
    if (quoted_.empty()) return queue_.add(subject, predicate, object);
    quoted_.back().push_back(tripleText(subject, predicate, object));
  }

  static std::string tripleText(const std::string& subject, const std::string& predicate,
                                const std::string& object) {
    std::string text;
    appendTriple(text, TermView(subject), TermView(predicate), TermView(object));
    return text;
  }

  std::string takeQuotedTriple() {
    const std::vector<std::string> triples = std::move(quoted_.back());
    quoted_.pop_back();
    if (triples.size() == 1) return triples.front();
    fail(fmt::format("`rdf:parseType=\"Triple\"` takes one triple, not {}", triples.size()),
         "give it one node with one property");
  }

  void warnOfVersion(std::string_view outcome) {
    if (!warn_ || std::exchange(hasWarned_, true)) return;
    warn_({.message = fmt::format("{} here, as the file does not declare RDF 1.2", outcome),
           .location = locateCurrentPart(),
           .help = "add `rdf:version=\"1.2\"` to the root element",
           .severity = Severity::Warning});
  }

  /// Adds the statement of a property element, with its reifier and its reification if it has them.
  void state(const Element& property, const std::string& object) {
    add(property.subject, property.predicate, object);
    if (!property.reifier.empty())
      add(property.reifier, rdfTerm("reifies"),
          tripleText(property.subject, property.predicate, object));
    if (property.statement.empty()) return;
    add(property.statement, type_, rdfTerm("Statement"));
    add(property.statement, rdfTerm("subject"), property.subject);
    add(property.statement, rdfTerm("predicate"), property.predicate);
    add(property.statement, rdfTerm("object"), object);
  }

  void describe(const std::string& node, const Attributes& attributes) {
    for (const XmlAttribute& each : attributes.properties) {
      attempt([&] {
        add(node, nameText(each.name),
            isRdf(each.name, "type") ? iriText(resolve(each.value)) : plainLiteral(each.value));
      });
    }
  }

  std::string plainLiteral(std::string_view content) const {
    std::string language = open_.back().language;
    requireLanguage(language);
    if (const std::string& direction = open_.back().direction;
        !language.empty() && !direction.empty()) {
      if (!isLanguageSuffix(language.append("--").append(direction)))
        fail(fmt::format("`{}` is not a direction", direction), "write `ltr` or `rtl`");
    }
    return (language.empty() ? Term::string(content) : Term::tagged(content, language)).text();
  }

  /// Leniently a bad name stands, since it is clear which node it means.
  void refuseName(const std::string& message, const std::string& help) {
    attempt([&] { fail(message, help); }, &SkippedStatements::addHarmless);
  }

  bool checkName(std::string_view value, std::string_view attribute) {
    if (isNcName(value)) return true;
    refuseName(fmt::format("`{}` is not a valid `{}`", value, attribute),
               "start it with a letter or `_`, and go on with letters, digits, `_`, `-` and `.`");
    return false;
  }

  std::string identified(std::string_view id) {
    checkName(id, "rdf:ID");
    const auto [iri, isNew] = identified_.insert(iriText(resolve(fmt::format("#{}", id))));
    if (!isNew) {
      refuseName(fmt::format("the `rdf:ID` `{}` is used twice", id),
                 fmt::format("refer to the same node again with `rdf:about=\"#{}\"`", id));
    }
    return *iri;
  }

  std::string blankNode(std::optional<std::string_view> label = std::nullopt) {
    std::string text;
    if (!label) {
      queue_.appendAnonymous(text, std::to_string(++anonymousNodes_));
    } else if (checkName(*label, "rdf:nodeID")) {
      queue_.appendLabelled(text, *label);
    } else {
      // No syntax could write such a label.
      std::string name = "x";
      for (const unsigned char byte : *label) name += fmt::format("{:02x}", byte);
      queue_.appendAnonymous(text, name);
    }
    return text;
  }

  QuadQueue& queue_;
  SkippedStatements* skipped_;
  const Warn& warn_;
  bool hasWarned_ = false;
  /// For each open `rdf:parseType="Triple"`: the triple terms of what it has stated.
  std::vector<std::vector<std::string>> quoted_;
  bool isRootOntology_ = false;
  bool hasStrayText_ = false;  ///< Since the last tag. Text comes in pieces, and counts once.
  std::deque<Element> open_;   ///< The document itself comes first.
  std::string text_;           ///< Of the innermost property.
  XmlLiteral literal_;
  std::unordered_set<std::string> identified_;
  size_t anonymousNodes_ = 0;
  const std::string type_ = iriText(rdf::kType);
  const std::string first_ = iriText(rdf::kFirst);
  const std::string rest_ = iriText(rdf::kRest);
  const std::string nil_ = iriText(rdf::kNil);
};

}  // namespace

void readRdfXml(TextWindow& window, std::string base, QuadQueue& queue, SkippedStatements* skipped,
                const Warn& warn) {
  RdfXmlReader reader(std::move(base), queue, skipped, warn);
  parseXml(window, reader);
}

}  // namespace trivium::rt
