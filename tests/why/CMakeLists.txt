trivium_pytest(why)
