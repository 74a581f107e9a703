digits: 1
