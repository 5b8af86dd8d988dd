trivium_pytest(spark IMPORTS_PACKAGE)
# The longest starts first, so that the others run beside it.
set_tests_properties(spark PROPERTIES COST 1000)
