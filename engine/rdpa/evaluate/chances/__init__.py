"""Answers one question: did this run's input let a changed step act?"""
