trivium_pytest(random)
