trivium_pytest(queries)
