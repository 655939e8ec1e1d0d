format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/playground
      - file: book/00-why-a-sheet-of-metal
  - caption: The paper
    numbered: 1
    chapters:
      - file: book/01-model
      - file: book/02-one-movable-plate
      - file: book/03-several-movable-plates
      - file: book/04-area-one-movable-plate
      - file: book/05-area-several-movable-plates
      - file: book/06-one-flexible-plate
      - file: book/07-several-flexible-plates
      - file: book/08-area-flexible-plates
      - file: book/09-comparisons
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/10-better-layouts
      - file: book/11-is-it-a-sinc
      - file: book/12-heights-and-tilt
  - caption: Fading, and what any reflector can do
    numbered: 1
    chapters:
      - file: book/13-the-channel
      - file: book/14-a-level-to-count-on
      - file: book/15-any-reflector
  - caption: From a power to a link
    numbered: 1
    chapters:
      - file: book/16-antennas-and-users
      - file: book/17-finding-the-receiver
      - file: book/18-without-plates
      - file: book/19-will-the-link-work
  - caption: To go further
    chapters:
      - file: book/projects
  - caption: The planner's guide
    chapters:
      - file: book/guide-sheet
      - file: book/guide-map
      - file: book/guide-installation
  - caption: Appendices
    chapters:
      - file: book/appendix
      - file: book/appendix-heights
  - caption: Reference
    chapters:
      - file: book/glossary
      - file: book/notation
      - file: book/levels
      - file: book/references
      - file: book/slips
      - file: book/paper-map
      - file: book/site-file
      - file: book/maps
      - file: book/command
      - file: book/api
      - file: book/development
