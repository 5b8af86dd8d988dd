trivium_pytest(spark IMPORTS_PACKAGE)
