"""Works out the rules' settlement values over many 15-minute intervals at once, from what each run kept."""
