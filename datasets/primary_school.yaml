title: Face-to-face contacts in a primary school
file: primaryschool.csv.gz
url: https://raw.githubusercontent.com/SocioPatterns/sociopatterns.github.io/2056f9797d6f48b74c8c57d2738f5712125c135a/assets/data/primaryschool.csv.gz
sha256: 5c93d9f5a61ad44b3c90fb5146d42345ae86dd44d77bc5da2461989d3d547fc9
citation: Gemmetto et al. (2014), SocioPatterns; timetable after Wills & Meyer (2020)
terms: CC BY-NC-SA 3.0
read:
  columns: time,source,target
  window: 10min
  end: 86400  # the first day; times are seconds since its midnight
events:
  1970-01-01 10:30:00: Morning break begins
  1970-01-01 11:00:00: Morning break ends
  1970-01-01 12:00:00: First lunch begins
  1970-01-01 13:00:00: Second lunch begins
  1970-01-01 14:00:00: Lunch ends
  1970-01-01 15:30:00: Afternoon break begins
  1970-01-01 16:00:00: Afternoon break ends
