trivium_pytest(datalog)
