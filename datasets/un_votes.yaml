title: How alike states vote in the UN General Assembly
file: un_votes
url: https://raw.githubusercontent.com/dgrtwo/unvotes/7eb7034314ff79c49c9e0785fcd9d216fa04cf14/data
files:
  un_votes.rda: cf814a48bc536e8f87f8e027942ac515fe6aae9d63cd71dd88ed718b14887e87
  un_roll_calls.rda: ff2070ae600cfd32176c6d149637306b9b677d6b910f48bec59a15357d673b4b
citation: Voeten, United Nations General Assembly Voting Data, as the R package unvotes ships them
terms: unvotes is under the MIT licence
recipe: voting_alike
read: {window: 1}
events:  # model-labelled from general history, and incomplete
  1956: Sixteen new members
  1960: Newly independent states join
  1971: Beijing takes the Chinese seat
  1991: The Soviet Union ends
