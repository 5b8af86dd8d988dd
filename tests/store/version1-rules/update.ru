PREFIX : <x:>
INSERT DATA { :suite :uses :app } ; DELETE DATA { :c :uses :lib }
