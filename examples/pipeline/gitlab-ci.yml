# A job for .gitlab-ci.yml, in a repository that holds exports in plc/ and their ST in st/.
# It fails if the committed ST is out of date or cannot be proved, and keeps the report either way.
plcc:
  image: debian:12
  before_script:
    # The package that `make deb` builds.
    - apt-get update && apt-get install -y ./tools/plcc_*.deb
  script:
    - plcc migrate plc -o review --verify --junit junit.xml
    - plcc migrate plc -o st --check
  artifacts:
    when: always
    paths: [review]
    reports:
      junit: junit.xml
