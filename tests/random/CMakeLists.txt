trivium_pytest(random ENVIRONMENT TRIVIUM_FAULTS=$<TARGET_FILE:trivium_faults>)
