default: articles
pagers:
  other: ~
  base: &base
    per_page: 25
    count: none
  articles:
    <<: *base
    series: { type: jumping, size: 5 }
    url: { unit: offset, separator: ";", keep: [q] }
