logger:
  enable: true
  level: info
  format: compact

server:
  binding: 127.0.0.1
  port: 5150
  host: http://127.0.0.1

database:
  uri: "sqlite::memory:"
  enable_logging: false
  min_connections: 1
  max_connections: 1
  connect_timeout: 5000
  idle_timeout: 86400000

settings:
  paging:
    pagers:
      default: { per_page: 20, bookmarks: true, total_header: true }
workers:
  mode: ForegroundBlocking
