trivium_pytest(cli)
