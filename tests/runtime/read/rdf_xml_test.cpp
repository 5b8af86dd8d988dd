#include <fmt/core.h>

#include "support/vocabulary.h"
#include "tests/catch.h"
#include "tests/runtime/read/loading.h"

namespace trivium::test {
namespace {

/// `body` starts on line 2.
std::string document(std::string_view body, std::string_view prologue = "") {
  return fmt::format("{}<rdf:RDF xmlns:rdf='{}' xmlns:x='x:' xml:base='http://h/d'>\n{}</rdf:RDF>",
                     prologue, rdf::kNamespace, body);
}

/// The statements, with `rdf:` in place of its namespace.
Lines read(std::string_view body, std::string_view prologue = "") {
  Lines lines = load("a.rdf", document(body, prologue));
  for (std::string& line : lines) {
    for (size_t at = 0; (at = line.find(rdf::kNamespace)) != std::string::npos;) {
      line.replace(at, rdf::kNamespace.size(), "rdf:");
    }
  }
  return lines;
}

TEST_CASE("RDF/XML: nodes and properties alternate") {
  CHECK(read("<x:T rdf:about='a' x:name='A' xml:lang='EN'>"
             "  <x:p> <rdf:Description rdf:ID='b'/> </x:p>"
             "  <x:p rdf:nodeID='n.' x:q='1' xml:lang=''/>"
             "  <rdf:li rdf:datatype='#t'> 01 </rdf:li>"
             "  <rdf:li><![CDATA[<]]>&amp;</rdf:li>"
             "  <x:p rdf:parseType='Resource'><x:q rdf:resource=''/></x:p>"
             "</x:T>") == Lines{"<http://h/a> <rdf:type> <x:T>", "<http://h/a> <x:name> \"A\"@en",
                                "<http://h/a> <x:p> <http://h/d#b>", "<http://h/a> <x:p> _:1",
                                "_:1 <x:q> \"1\"", "<http://h/a> <rdf:_1> \" 01 \"^^<http://h/d#t>",
                                "<http://h/a> <rdf:_2> \"<&\"@en", "<http://h/a> <x:p> _:2",
                                "_:2 <x:q> <http://h/d>"});
}

TEST_CASE("RDF/XML: collections and reification") {
  CHECK(read("<rdf:Description><x:p rdf:parseType='Collection' rdf:ID='s'>"
             "<rdf:Description rdf:about='x:a'/><rdf:Description rdf:about='x:b'/>"
             "</x:p></rdf:Description>") ==
        Lines{"_:1 <x:p> _:2", "<http://h/d#s> <rdf:type> <rdf:Statement>",
              "<http://h/d#s> <rdf:subject> _:1", "<http://h/d#s> <rdf:predicate> <x:p>",
              "<http://h/d#s> <rdf:object> _:2", "_:2 <rdf:first> <x:a>", "_:2 <rdf:rest> _:3",
              "_:3 <rdf:first> <x:b>", "_:3 <rdf:rest> <rdf:nil>"});
}

TEST_CASE("RDF/XML: an XML literal is canonical") {
  CHECK(read("<rdf:Description><x:p rdf:parseType='Literal'>a &lt; "
             "<x:b z='1' a='&quot;'><x:c/></x:b><!--note--></x:p></rdf:Description>") ==
        Lines{R"(_:1 <x:p> "a &lt; <x:b xmlns:x=\"x:\" a=\"&quot;\" z=\"1\"><x:c></x:c></x:b>)"
              R"(<!--note-->"^^<rdf:XMLLiteral>)"});
}

TEST_CASE("RDF/XML: a literal's markup keeps its escapes") {
  CHECK(read("<rdf:Description><x:p rdf:parseType='Literal'>&amp;>&#13;<?go on?>"
             "<x:b a='&amp;&lt;&#9;&#10;&#13;'/></x:p></rdf:Description>") ==
        Lines{R"(_:1 <x:p> "&amp;&gt;&#xD;<?go on?><x:b xmlns:x=\"x:\" )"
              R"(a=\"&amp;&lt;&#x9;&#xA;&#xD;\"></x:b>"^^<rdf:XMLLiteral>)"});
}

TEST_CASE("RDF/XML: deep nesting needs no stack") {
  constexpr size_t kDepth = 100'000;
  const std::string body =
      repeated("<rdf:Description><x:p>\n", kDepth) + repeated("</x:p></rdf:Description>\n", kDepth);
  CHECK(load("a.rdf", document(body)).size() == kDepth);
}

TEST_CASE("RDF/XML: internal entities expand, within a limit") {
  const std::string_view body = "<rdf:Description rdf:about='&b;' x:p='&a;'/>";
  const Lines expected = {"<x:ab> <x:p> \"x:a\""};
  CHECK(read(body, "<!DOCTYPE r [<!ENTITY a 'x:a'><!ENTITY b '&a;b'>]>") == expected);
  CHECK(read(body, "<!DOCTYPE r SYSTEM 'unread.dtd' [<!ENTITY a 'x:a'><!ENTITY b '&a;b'>]>") ==
        expected);

  std::string entities = "<!ENTITY e0 'a long enough text'>";
  for (int level = 1; level <= 8; ++level) {
    entities +=
        fmt::format("<!ENTITY e{} '{}'>", level, repeated(fmt::format("&e{};", level - 1), 10));
  }
  CHECK(refusal("a.rdf", document("<x:T x:p='&e8;'/>", "<!DOCTYPE r [" + entities + "]>"))
            .failure() == Failure::Limit);
}

TEST_CASE("RDF/XML: an external entity is neither read nor dropped") {
  const ScratchFolder folder;
  const std::string other = folder.write("other.dtd", "<!ENTITY e 'text'>");
  const std::string_view inText = "<x:T><x:p>&e;</x:p></x:T>";
  CHECK_THAT(
      complaint("a.rdf", document(inText, "<!DOCTYPE r [<!ENTITY e SYSTEM '" + other + "'>]>")),
      Catch::StartsWith("2:11: this entity stands for the external file"));
  const std::string external = "<!DOCTYPE r SYSTEM '" + other + "'>";
  CHECK(complaint("a.rdf", document(inText, external)) ==
        "2:11: the entity `&e;` is not declared in this file");
  CHECK(complaint("a.rdf", document("<x:T x:p='&e;'/>", external)) ==
        "2:1: the entity `&e;` is not declared in this file");
}

TEST_CASE("RDF/XML: parameter entities are expanded, and never dropped") {
  const std::string_view body = "<rdf:Description rdf:about='&a;' x:p='&b;'/>";
  const auto doctype = [](std::string_view subset) {
    return fmt::format("<!DOCTYPE r [{}]>", subset);
  };
  const Lines expected = {"<x:a> <x:p> \"b\""};
  CHECK(read(body, doctype(R"(<!ENTITY % p '<!ENTITY a "x:a">'> %p; <!ENTITY b 'b'>)")) ==
        expected);
  CHECK(
      read(
          body,
          doctype(
              R"(<!ENTITY % n 'x:'><!ENTITY % p '<!ENTITY a "&#37;n;a">'> %p; <!ENTITY b '&c;'><!ENTITY c 'b'>)")) ==
      expected);
  CHECK(read(body, doctype("<!ENTITY a 'x:a'><!ENTITY b 'b'><!ENTITY % p SYSTEM 'f'> %p;")) ==
        expected);

  const auto [subset, missing] = GENERATE(table<std::string, std::string>({
      {R"(<!ENTITY % p '<!ENTITY a "x:a">'> %p;)", "`&b;`"},
      {"<!ENTITY a 'x:a'><!ENTITY % p SYSTEM 'f'> %p; <!ENTITY b 'b'>", "`&b;`"},
      {R"(<!ENTITY b 'b'><!ENTITY % p '<!ENTITY a "x:&#37;q;">'> %p;)", "`%q;`"},
  }));
  CHECK_THAT(complaint("a.rdf", document(body, doctype(subset))),
             Catch::Contains(missing + " is not declared"));
}

TEST_CASE("RDF/XML: errors have a place") {
  const auto [body, expected] = GENERATE(table<std::string, std::string>({
      {"<x:T>text</x:T>", "2:6: expected a property element, found text"},
      {"<x:T></x:U>", "2:8: expected the end tag of the element that was opened last"},
      {"<y:T/>", "2:1: a prefix in this tag is not declared"},
      {"<T/>", "2:1: `T` has no namespace, which a node element needs"},
      {"<rdf:li/>", "2:1: `rdf:li` cannot be a node element"},
      {"<x:T rdf:ID='a'/>\n<x:T rdf:ID='a'/>", "3:1: the `rdf:ID` `a` is used twice"},
      {"<x:T rdf:ID='1'/>", "2:1: `1` is not a valid `rdf:ID`"},
      {"<x:T xml:lang='en_GB' x:p='a'/>", "2:1: `en_GB` is not a language tag"},
      {"<x:T><x:p>a<x:T/></x:p></x:T>", "2:12: a literal cannot hold the element `x:T`"},
      {"<x:T><x:p><x:T/><x:U/></x:p></x:T>",
       "2:17: expected the end of a property that has its object, found `x:U`"},
  }));
  CHECK(complaint("a.rdf", document(body)) == expected);
}

TEST_CASE("RDF/XML: an error far into the file, and a file that is cut off") {
  const std::string many = repeated("<x:T\n  x:p='a'/>\n", 50'000);
  CHECK_THAT(complaint("a.rdf", document(many + "<T/>")), Catch::StartsWith("100002:1: "));
  const std::string whole = document("<x:T/>");
  CHECK_THAT(complaint("a.rdf", whole.substr(0, whole.rfind('<'))),
             Catch::StartsWith("2:7: expected the rest of the XML document"));
}

}  // namespace
}  // namespace trivium::test
