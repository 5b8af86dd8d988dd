include(Antlr)

# The part that executables hold too, without ANTLR.
trivium_library(names
  SOURCES parse_term.cpp settle.cpp common/characters.cpp common/names.cpp common/reporter.cpp
  PUBLIC trivium_support)

trivium_library(frontend
  SOURCES
    detect_language.cpp frontend.cpp
    common/bounds.cpp common/comparison.cpp common/lexemes.cpp
    common/parsing.cpp common/plans.cpp common/rdf_mapping.cpp
    common/reading.cpp common/syntax_error.cpp common/term_reader.cpp
    cube/builder.cpp cube/check.cpp cube/instance.cpp cube/lower.cpp cube/lower_cube.cpp
    cube/navigation.cpp cube/parse.cpp cube/warnings.cpp
    rdfpath/conditions.cpp rdfpath/cycle_rule.cpp rdfpath/follower.cpp rdfpath/functions.cpp
    rdfpath/hops.cpp rdfpath/lower.cpp rdfpath/parse.cpp rdfpath/path.cpp rdfpath/search.cpp
    rdfpath/shape.cpp rdfpath/trace.cpp
    sparqal/lower.cpp sparqal/parse.cpp sparqal/scan.cpp
    sparql/build_expression.cpp sparql/build_pattern.cpp sparql/build_request.cpp
    sparql/build_term.cpp sparql/check_recursion.cpp sparql/check_scopes.cpp sparql/dataset.cpp
    sparql/lower.cpp sparql/lower_expression.cpp sparql/lower_path.cpp sparql/lower_pattern.cpp
    sparql/lower_solutions.cpp sparql/lower_template.cpp sparql/parse.cpp sparql/walker.cpp
    sparql/build_update.cpp sparql/lower_update.cpp sparql/syntax.cpp
    sparql/api_syntax.cpp sparql/build_service.cpp sparql/check_services.cpp
    sparql/given_dataset.cpp sparql/lower_service.cpp
    trial/lower.cpp trial/operators.cpp trial/parse.cpp trial/relations.cpp trial/scope.cpp
  PUBLIC trivium_ir trivium_names
  PRIVATE trivium_antlr)

trivium_grammar(trivium_frontend sparql/Sparql.g4 NAMESPACE trivium::frontend::sparql
                IMPORTS sparqal/Sparqal.g4 cube/Cube.g4)
trivium_grammar(trivium_frontend rdfpath/RdfPath.g4 NAMESPACE trivium::frontend::rdfpath
                IMPORTS common/Terms.g4)
trivium_grammar(trivium_frontend trial/Trial.g4 NAMESPACE trivium::frontend::trial
                IMPORTS common/Terms.g4)
