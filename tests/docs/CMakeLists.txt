trivium_pytest(docs)
