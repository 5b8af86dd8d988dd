trivium_pytest(repl)
