"""Full-text search: what is indexed of a record, and finding, counting, ordering and showing the matches."""
