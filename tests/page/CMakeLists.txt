add_test(NAME page COMMAND node --test tests/page/page.test.js tests/page/stage.test.js
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(page PROPERTIES
  ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS "e2e;browser" TIMEOUT 3600)

add_test(NAME page_fit COMMAND node --test tests/page/fit.test.js
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(page_fit PROPERTIES
  ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS "e2e;browser" TIMEOUT 3600)

add_test(NAME page_safety
  COMMAND node --test tests/page/accidents.test.js tests/page/presets.test.js tests/page/echo.test.js
          tests/page/events.test.js
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(page_safety PROPERTIES
  ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS "e2e;browser" TIMEOUT 3600)

add_test(NAME page_scenes COMMAND node --test tests/page/cues.test.js tests/page/scenes.test.js
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(page_scenes PROPERTIES
  ENVIRONMENT FFDN_BUILD_DIR=${PROJECT_BINARY_DIR} LABELS "e2e;browser" TIMEOUT 3600)
